// A group of blocks with sound headers and types comes back unchanged. One group a clock.
module proof (
    input wire clk, any_rst, in_valid,
    input wire [66*`BLOCKS-1:0] in_data,
    output wire holds, covered
);
    wire rst, started, due, coded, first, flag, out_valid, out_error;
    wire [64*`BLOCKS-1:0] rows;
    wire [66*`BLOCKS-1:0] sent, out_data;
    wire [`BLOCKS-1:0] is_sound, is_control;

    shadow #(66 * `BLOCKS, `LATENCY) shadow (clk, any_rst, in_valid, in_data, rst, due, sent, started);
    enc enc (.clk(clk), .rst(rst), .in_valid(in_valid), .in_data(in_data),
             .out_valid(coded), .out_data(rows), .out_first(first), .out_flag(flag));
    dec dec (.clk(clk), .rst(rst), .in_valid(coded), .in_data(rows), .in_first(first), .in_flag(flag),
             .out_valid(out_valid), .out_data(out_data), .out_error(out_error));

    genvar k;
    for (k = 0; k < `BLOCKS; k = k + 1) begin : block
        wire [7:0] kind = sent[66*k+2 +: 8];
        // Every type byte is a word of an (8,4) Hamming code, and only zero is not used.
        wire is_known = kind != 0 && kind[3:0] == (kind[7:4] ^ {4{^kind[7:4]}});
        assign is_control[k] = sent[66*k +: 2] == 2'b01;
        assign is_sound[k] = sent[66*k +: 2] == 2'b10 || is_control[k] && is_known;
    end

    assign holds = !started || out_valid == due && (!due || !(&is_sound) || out_data == sent && !out_error);
    assign covered = started && due && &is_sound && is_control == 5;
endmodule
