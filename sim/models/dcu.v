    // A behavioural model of one SERDES channel with its cable looped back.
    // The word clocks are divided from the reference, unevenly and out of step with each other,
    // and stop in reset. Words come back seven bits late, and as noise unless every reset was
    // released in its turn.
    localparam [5:0] SETTLED = 6'd40;

    reg [3:0] phase;
    reg [5:0] pll_age;
    reg [5:0] cdr_age;
    reg is_tx_sound;
    reg is_rx_sound;
    reg tx_level;
    reg rx_level;
    reg [26:0] cable;
    reg [19:0] word;

    assign losses[0] = pll_age != SETTLED;
    assign losses[1] = cdr_reset || tx_lane_reset || !has_cable;
    assign losses[2] = cdr_age != SETTLED;
    assign tx_clock = tx_level;
    assign rx_clock = rx_level;
    assign rx_word = word;

    always @(posedge clk) begin
        phase <= rst ? 4'd0 : phase + 4'd7;
        tx_level <= phase[3] && !tx_lane_reset;
        rx_level <= tx_level && !rx_lane_reset;
        pll_age <= rst || pll_reset ? 6'd0 : pll_age + {5'd0, losses[0]};
        cdr_age <= rst || losses[1] ? 6'd0 : cdr_age + {5'd0, losses[2]};
        is_tx_sound <= !losses[0] && (tx_lane_reset || is_tx_sound);
        is_rx_sound <= !losses[2] && (rx_lane_reset || is_rx_sound);
    end

    always @(posedge tx_clock) cable <= {tx_word, cable[26:20]};

    always @(posedge rx_clock) word <= is_tx_sound && is_rx_sound ? cable[19:0] : 20'h5a5a5;
