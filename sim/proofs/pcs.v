// Eight characters that a 66-bit block can carry come back unchanged, and any others as errors.
module proof (
    input wire clk, any_rst, in_valid,
    input wire [71:0] in_data,
    output wire holds, covered
);
    wire rst, started, due, coded, out_valid;
    wire [65:0] block;
    wire [71:0] sent, received;
    wire [63:0] kinds;

    shadow #(72, `LATENCY) shadow (clk, any_rst, in_valid, in_data, rst, due, sent, started);
    enc enc (.clk(clk), .rst(rst), .in_valid(in_valid), .in_data(in_data[63:0]), .in_ctrl(in_data[71:64]),
             .out_valid(coded), .out_data(block));
    dec dec (.clk(clk), .rst(rst), .in_valid(coded), .in_data(block),
             .out_valid(out_valid), .out_data(received[63:0]), .out_ctrl(received[71:64]));

    function [7:0] kind(input is_control, input [7:0] character);
        if (!is_control) kind = "D";
        else case (character)
            8'h07, 8'h06, 8'hfe, 8'h1c, 8'h3c, 8'h7c, 8'hbc, 8'hdc, 8'hf7: kind = "C";
            8'h9c, 8'h5c: kind = "O";
            8'hfb: kind = "S";
            8'hfd: kind = "T";
            default: kind = "?";
        endcase
    endfunction

    function is_legal(input [63:0] letters);
        case (letters)
            "DDDDDDDD", "CCCCCCCC", "CCCCODDD", "CCCCSDDD", "ODDDSDDD", "ODDDODDD", "SDDDDDDD", "ODDDCCCC",
            "TCCCCCCC", "DTCCCCCC", "DDTCCCCC", "DDDTCCCC", "DDDDTCCC", "DDDDDTCC", "DDDDDDTC", "DDDDDDDT":
                is_legal = 1'b1;
            default: is_legal = 1'b0;
        endcase
    endfunction

    genvar k;
    for (k = 0; k < 8; k = k + 1) assign kinds[56-8*k +: 8] = kind(sent[64+k], sent[8*k +: 8]);

    wire [71:0] expected = is_legal(kinds) ? sent : {8'hff, {8{8'hfe}}};
    assign holds = !started || out_valid == due && (!due || received == expected);
    assign covered = started && due && kinds == "ODDDSDDD";
endmodule
