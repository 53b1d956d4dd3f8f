// Two ports on a cable. The two MACs and the two transceivers each have an oscillator of their own.
// It shows the wiring. Its few frames are over before the clocks have drifted by a word.

module bench;
    parameter LINE_WIDTH = 64;
    localparam FRAMES = 40;
    // Half periods in femtoseconds.
    localparam MAC_HALF = 3200000;
    localparam LINE_HALF = MAC_HALF * LINE_WIDTH / 66;
    localparam LATE_BITS = 5;

    reg rst = 1'b1;
    wire [1:0] tx_clk, is_done;
    wire [2*LINE_WIDTH-1:0] tx_data;

    genvar side;
    generate for (side = 0; side < 2; side = side + 1) begin : ends
        localparam PPM = side == 0 ? 100 : -100;
        reg mac_clk = 1'b0, line_clk = 1'b0;
        always #(MAC_HALF + MAC_HALF * PPM / 1000000) mac_clk = !mac_clk;
        always #(LINE_HALF + LINE_HALF * PPM / 2000000) line_clk = !line_clk;
        assign tx_clk[side] = line_clk;

        // A transceiver recovers the far end's clock, and cuts its words anywhere.
        wire rx_clk = !tx_clk[1 - side];
        reg [2*LINE_WIDTH-1:0] cable = 0;
        always @(posedge rx_clk) cable <= {tx_data[(1 - side) * LINE_WIDTH +: LINE_WIDTH], cable[LINE_WIDTH +: LINE_WIDTH]};

        wire [31:0] good_frames, bad_frames;
        ethernet_port #(.LINE_WIDTH(LINE_WIDTH)) port (
            .mac_clk(mac_clk), .mac_rst(rst), .good_frames(good_frames), .bad_frames(bad_frames),
            .tx_clk(line_clk), .tx_rst(rst), .tx_data(tx_data[side * LINE_WIDTH +: LINE_WIDTH]),
            .rx_clk(rx_clk), .rx_rst(rst), .rx_data(cable[LATE_BITS +: LINE_WIDTH]), .rx_locked()
        );

        assign is_done[side] = good_frames >= FRAMES;
        always @(posedge mac_clk) if (!rst && bad_frames !== 0) begin
            $display("FAIL: side %0d has received a bad frame", side);
            $fatal;
        end
    end endgenerate

    initial begin
        repeat (4) @(posedge ends[0].mac_clk);
        rst <= 1'b0;
        repeat (1000000) begin
            @(posedge ends[0].mac_clk);
            if (is_done === 2'b11) begin
                $display("PASS: each side has received %0d frames", FRAMES);
                $finish;
            end
        end
        $display("FAIL: no frames come through");
        $fatal;
    end
endmodule
