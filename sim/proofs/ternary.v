// Every nibble comes back, and the sum of the symbols stays from LOWEST to HIGHEST between words,
// and within one more inside them.
module proof (
    input wire clk, any_rst, in_valid,
    input wire [3:0] in_data,
    output wire holds, covered
);
    wire rst, started, due, coded, out_valid;
    wire [5:0] symbols;
    wire [3:0] sent, out_data;

    shadow #(4, `LATENCY) shadow (clk, any_rst, in_valid, in_data, rst, due, sent, started);
    enc enc (.clk(clk), .rst(rst), .in_valid(in_valid), .in_data(in_data), .out_valid(coded), .out_data(symbols));
    dec dec (.clk(clk), .rst(rst), .in_valid(coded), .in_data(symbols), .out_valid(out_valid), .out_data(out_data));

    function signed [4:0] add(input signed [4:0] sum, input [1:0] symbol);
        add = coded ? sum + symbol[0] - symbol[1] : sum;
    endfunction

    function is_within(input signed [4:0] sum, input signed [4:0] margin);
        is_within = sum >= `LOWEST - margin && sum <= `HIGHEST + margin;
    endfunction

    reg signed [4:0] earlier;
    reg was_reset;
    wire signed [4:0] first = add(earlier, symbols[1:0]);
    wire signed [4:0] second = add(first, symbols[3:2]);
    wire signed [4:0] sum = add(second, symbols[5:4]);

    always @(posedge clk) begin
        earlier <= rst ? 0 : sum;
        was_reset <= rst;
    end

    // The induction needs to know that the encoder's own state is that sum.
    (* hierconn *) wire [`STATE_BITS-1:0] \enc.tracker_states ;
    wire [2:0] state = \enc.tracker_states ;
    wire signed [4:0] own_sum = state[2] ? ~{3'd0, state[1:0]} : {3'd0, state[1:0]};

    assign holds = !started || (was_reset || own_sum == sum)
        && is_within(first, 1) && is_within(second, 1) && is_within(sum, 0)
        && out_valid == due && (!due || out_data == sent);
    assign covered = started && due && sum == `HIGHEST;
endmodule
