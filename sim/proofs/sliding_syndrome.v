// The search's sliding check equals the two syndromes of the last seven symbols, worked out
// directly, for RS(7,5) over x^3 + x + 1.
module proof (
    input wire clk, any_rst, in_valid,
    input wire [2:0] in_data,
    output wire holds, covered
);
    localparam LATENCY = 4;
    wire rst, started;
    wire [5:0] expected;
    reg [20:0] window;
    reg [2:0] at_one, at_alpha;
    reg [LATENCY-1:0] is_settled;
    integer k;

    shadow #(6, LATENCY) shadow (.clk(clk), .any_rst(any_rst), .in_valid(1'b1), .in_data({at_alpha, at_one}),
                                 .rst(rst), .data(expected), .started(started));
    enc__window_checks windows (.clk(clk), .rst(rst), .in_valid(in_valid), .in_data(in_data));
    (* hierconn *) wire [5:0] \windows.u_iterator_0.check ;

    always @(posedge clk) begin
        if (rst) window <= 0;
        else if (in_valid) window <= {window, in_data};
        is_settled <= rst ? 0 : {is_settled, 1'b1};
    end

    always @* begin
        {at_alpha, at_one} = 0;
        for (k = 6; k >= 0; k = k - 1) begin
            at_one = at_one ^ window[3*k +: 3];
            at_alpha = {at_alpha[1], at_alpha[0] ^ at_alpha[2], at_alpha[2]} ^ window[3*k +: 3];
        end
    end

    assign holds = !started || \windows.u_iterator_0.check == (&is_settled ? expected : 6'd0);
    assign covered = started && &window[20:18] && {at_alpha, at_one} == 0;
endmodule
