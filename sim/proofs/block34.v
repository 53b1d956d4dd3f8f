// Four characters come back unchanged, but for K30.7 in place of one that does not exist.
module proof (
    input wire clk, any_rst, in_valid,
    input wire [35:0] in_data,
    output wire holds, covered
);
    wire rst, started, due, coded, out_valid, out_error;
    wire [33:0] block;
    wire [35:0] sent, received, expected;

    shadow #(36, `LATENCY) shadow (clk, any_rst, in_valid, in_data, rst, due, sent, started);
    enc enc (.clk(clk), .rst(rst), .in_valid(in_valid), .in_data(in_data[31:0]), .in_ctrl(in_data[35:32]),
             .out_valid(coded), .out_data(block));
    dec dec (.clk(clk), .rst(rst), .in_valid(coded), .in_data(block), .out_valid(out_valid),
             .out_data(received[31:0]), .out_ctrl(received[35:32]), .out_error(out_error));

    genvar k;
    for (k = 0; k < 4; k = k + 1) begin : character
        wire [7:0] value = sent[8*k +: 8];
        wire exists = !sent[32+k] || value[4:0] == 28 || value == 8'hf7 || value == 8'hfb || value == 8'hfd;
        assign expected[8*k +: 8] = exists ? value : 8'hfe;
    end
    assign expected[35:32] = sent[35:32];

    assign holds = !started || out_valid == due && !out_error && (!due || received == expected);
    assign covered = started && due && sent[35:32] == 4'b0101 && sent == expected;
endmodule
