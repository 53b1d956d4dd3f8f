// What a pipeline of LATENCY clocks must give out, and a reset in the first clock.
module shadow #(parameter WIDTH = 1, LATENCY = 2) (
    input wire clk, any_rst, in_valid,
    input wire [WIDTH-1:0] in_data,
    output wire rst, valid,
    output wire [WIDTH-1:0] data,
    output reg started = 1'b0
);
    reg [LATENCY-1:0] valids;
    reg [WIDTH*LATENCY-1:0] words;

    assign rst = any_rst || !started;
    assign valid = valids[LATENCY-1];
    assign data = words[WIDTH*LATENCY-1 -: WIDTH];

    always @(posedge clk) begin
        started <= 1'b1;
        valids <= rst ? 0 : {valids, in_valid};
        words <= {words, in_data};
    end
endmodule
