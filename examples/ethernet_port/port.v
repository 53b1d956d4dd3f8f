// One Ethernet port: a MAC, an elastic link and a transceiver in raw 64-bit mode, with no glue.
//
//     linesmith gen baser --fec cl74 --phases 8 --line-width 64 --elastic --name link --out .
//     iverilog -g2005 -o bench bench.v port.v mac.v link.v && vvp bench
//
// Any elastic link of that width fits. For a transceiver of 32 bits, change the option and LINE_WIDTH.

module ethernet_port #(
    parameter LINE_WIDTH = 64
) (
    // 156.25 MHz for 10GE, from any oscillator within 100 ppm.
    input  wire                  mac_clk,
    input  wire                  mac_rst,
    output wire [31:0]           good_frames,
    output wire [31:0]           bad_frames,

    // The transceiver's two sides, each on its own clock. Bit 0 is the earliest on the line.
    input  wire                  tx_clk,
    input  wire                  tx_rst,
    output wire [LINE_WIDTH-1:0] tx_data,
    input  wire                  rx_clk,
    input  wire                  rx_rst,
    input  wire [LINE_WIDTH-1:0] rx_data,
    output wire                  rx_locked
);
    wire [63:0] txd, rxd;
    wire [7:0]  txc, rxc;
    wire [LINE_WIDTH-1:0] line_word;
    wire has_line_word;

    example_mac mac (
        .clk(mac_clk), .rst(mac_rst),
        .txd(txd), .txc(txc), .rxd(rxd), .rxc(rxc),
        .good_frames(good_frames), .bad_frames(bad_frames)
    );

    link_tx sender (
        .client_clk(mac_clk), .client_rst(mac_rst), .in_data(txd), .in_ctrl(txc),
        .clk(tx_clk), .rst(tx_rst), .out_valid(has_line_word), .out_data(line_word)
    );

    // It stays valid from the first word after a reset. Until then a simulation would send X.
    assign tx_data = has_line_word ? line_word : {LINE_WIDTH{1'b0}};

    link_rx receiver (
        .clk(rx_clk), .rst(rx_rst), .in_valid(1'b1), .in_data(rx_data), .locked(rx_locked),
        .client_clk(mac_clk), .client_rst(mac_rst), .out_data(rxd), .out_ctrl(rxc)
    );
endmodule
