// A group of blocks with sound headers and types comes back unchanged, in consecutive clocks and a
// fixed time after its last word.
module proof (
    input wire clk, any_rst, in_valid,
    input wire [66*`LANES-1:0] in_data,
    output wire holds, covered
);
    localparam WORDS = `BLOCKS / `LANES, WIDTH = 66 * `LANES;
    wire rst, started, is_last, begins, coded, first, flag, out_valid, out_error;
    wire [64*`LANES-1:0] rows;
    wire [WIDTH-1:0] out_data;
    wire [66*`BLOCKS-1:0] group, sent;
    wire [`BLOCKS-1:0] is_sound, is_control;
    // Whether a word is due, which it is, and whether all of its group is sound.
    wire due, is_judged;
    wire [WIDTH-1:0] expected;

    shadow #(66 * `BLOCKS, `LATENCY - (WORDS - 1))
        shadow (clk, any_rst, in_valid && is_last, group, rst, begins, sent, started);
    enc enc (.clk(clk), .rst(rst), .in_valid(in_valid), .in_data(in_data),
             .out_valid(coded), .out_data(rows), .out_first(first), .out_flag(flag));
    dec dec (.clk(clk), .rst(rst), .in_valid(coded), .in_data(rows), .in_first(first), .in_flag(flag),
             .out_valid(out_valid), .out_data(out_data), .out_error(out_error));

    if (WORDS == 1) begin : at_once
        assign {is_last, group, due, expected, is_judged} = {1'b1, in_data, begins, sent, &is_sound};
    end else begin : in_words
        reg [WORDS-1:0] place;
        reg [WORDS-2:0] words_left;
        reg [WIDTH*(WORDS-1)-1:0] gathered, rest;
        reg was_sound;

        assign {is_last, group} = {place[WORDS-1], in_data, gathered};
        assign due = begins || words_left[0];
        assign {expected, is_judged} = begins ? {sent[WIDTH-1:0], &is_sound} : {rest[WIDTH-1:0], was_sound};

        always @(posedge clk) begin
            if (rst) place <= 1;
            else if (in_valid) place <= {place, is_last};
            if (in_valid) gathered <= group >> WIDTH;
            words_left <= rst ? 0 : begins ? ~0 : words_left >> 1;
            rest <= (begins ? sent : rest) >> WIDTH;
            was_sound <= is_judged;
        end
    end

    // The long format also needs known codes, and zeros in the unused bits.
    function is_whole(input [63:0] payload);
        reg [7:0] controls;
        reg [1:0] sets;
        reg [55:0] fields, unused;
        integer place;
        begin
            {fields, controls, sets, unused} = {payload[63:8], 66'd0};
            case (payload[7:0])
                8'h1e: controls = 8'hff;
                8'h2d: {controls, sets} = {8'h0f, 2'b10};
                8'h33: {controls, unused} = {8'h0f, 56'hf << 28};
                8'h66: {sets, unused} = {2'b01, 56'hf << 28};
                8'h55: sets = 2'b11;
                8'h4b: {controls, sets} = {8'hf0, 2'b01};
                8'h87: {controls, unused} = {8'hfe, 56'h7f};
                8'h99: {controls, unused} = {8'hfc, 56'h3f << 8};
                8'haa: {controls, unused} = {8'hf8, 56'h1f << 16};
                8'hb4: {controls, unused} = {8'hf0, 56'hf << 24};
                8'hcc: {controls, unused} = {8'he0, 56'h7 << 32};
                8'hd2: {controls, unused} = {8'hc0, 56'h3 << 40};
                8'he1: {controls, unused} = {8'h80, 56'h1 << 48};
            endcase
            is_whole = (fields & unused) == 0;
            for (place = 0; place < 2; place = place + 1)
                if (sets[place] && |fields[24+4*place +: 4] && !(&fields[24+4*place +: 4])) is_whole = 1'b0;
            for (place = 0; place < 8; place = place + 1)
                case (fields[7*place +: 7])
                    7'h00, 7'h06, 7'h1e, 7'h2d, 7'h33, 7'h4b, 7'h55, 7'h66, 7'h78: ;
                    default: if (controls[place]) is_whole = 1'b0;
                endcase
        end
    endfunction

    genvar k;
    for (k = 0; k < `BLOCKS; k = k + 1) begin : block
        wire [7:0] kind = sent[66*k+2 +: 8];
        // Every type byte is a word of an (8,4) Hamming code, and only zero is not used.
        wire is_known = kind != 0 && kind[3:0] == (kind[7:4] ^ {4{^kind[7:4]}});
        assign is_control[k] = sent[66*k +: 2] == 2'b01;
        assign is_sound[k] = sent[66*k +: 2] == 2'b10 || is_control[k] && is_known
            && (!`IS_LONG || is_whole(sent[66*k+2 +: 64]));
    end

    assign holds = !started || out_valid == due && (!due || !is_judged || out_data == expected && !out_error);
    // Data before control, so the rows change places.
    assign covered = started && begins && &is_sound && is_control == (`BLOCKS > 2 ? 5 : 2);
endmodule
