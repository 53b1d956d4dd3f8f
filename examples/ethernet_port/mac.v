// A stand-in for your MAC. Like a real one it has plain XGMII, and can never be made to wait.
// It sends frames of 64 to 568 bytes while it hears no fault, and checks those that it receives.

module example_mac (
    input  wire        clk,
    input  wire        rst,
    output reg  [63:0] txd,
    output reg  [7:0]  txc,
    input  wire [63:0] rxd,
    input  wire [7:0]  rxc,
    output reg  [31:0] good_frames,
    output reg  [31:0] bad_frames
);
    localparam [71:0] IDLE = 72'hff_0707070707070707;
    localparam [71:0] START = 72'h01_d5555555555555fb;
    localparam [71:0] TERMINATE = 72'hff_07070707070707fd;
    localparam [71:0] REMOTE_FAULT = 72'h11_0200009c0200009c;
    // What the check leaves after a sound frame and its check sequence.
    localparam [31:0] RESIDUE = 32'hdebb20e3;

    function [31:0] crc_after(input [31:0] crc, input [31:0] bytes);
        integer i;
        begin
            crc_after = crc;
            for (i = 0; i < 32; i = i + 1)
                crc_after = (crc_after >> 1) ^ ({32{crc_after[0] ^ bytes[i]}} & 32'hedb88320);
        end
    endfunction

    // A fault is over after 64 words without one.
    reg [6:0] fault_words;
    reg is_local_fault;
    always @(posedge clk) begin
        if (rst || (rxc[0] && rxd[7:0] == 8'h9c)) begin
            fault_words <= 7'd64;
            is_local_fault <= rst || rxd[31:24] == 8'h01;
        end else if (fault_words != 0) begin
            fault_words <= fault_words - 7'd1;
        end
    end

    reg [31:0] number, tx_crc;
    reg [6:0] word;
    wire [6:0] last_word = 7'd8 + number[5:0];
    wire [31:0] payload = number * 32'h9e3779b9 + word;
    always @(posedge clk) begin
        word <= word + 7'd1;
        if (rst || (word == 0 && fault_words != 0)) begin
            {txc, txd} <= !rst && is_local_fault ? REMOTE_FAULT : IDLE;
            word <= 7'd0;
            if (rst) number <= 32'd0;
        end else if (word == 0) begin
            {txc, txd} <= START;
            tx_crc <= ~32'd0;
        end else if (word < last_word) begin
            {txc, txd} <= {8'h00, ~payload, payload};
            tx_crc <= crc_after(crc_after(tx_crc, payload), ~payload);
        end else if (word == last_word) begin
            {txc, txd} <= {8'h00, ~crc_after(tx_crc, payload), payload};
        end else if (word == last_word + 7'd1) begin
            {txc, txd} <= TERMINATE;
        end else begin
            {txc, txd} <= IDLE;
            word <= 7'd0;
            number <= number + 32'd1;
        end
    end

    // A frame may start in either half of a word, so each half is taken by itself.
    reg [31:0] rx_crc;
    reg in_frame, in_preamble;
    integer half;
    always @(posedge clk) begin
        for (half = 0; half < 2; half = half + 1) begin
            if (rst) begin
                {good_frames, bad_frames, in_frame, in_preamble} = 0;
            end else if (rxc[4 * half +: 4] != 0) begin
                if (in_frame && rxd[32 * half +: 8] == 8'hfd && rx_crc == RESIDUE) good_frames = good_frames + 1;
                else if (in_frame) bad_frames = bad_frames + 1;
                in_frame = rxc[4 * half] && rxd[32 * half +: 8] == 8'hfb;
                in_preamble = 1'b1;
            end else begin
                rx_crc = in_preamble ? ~32'd0 : crc_after(rx_crc, rxd[32 * half +: 32]);
                in_preamble = 1'b0;
            end
        end
    end
endmodule
