// fec_sync: finds the frames of rs528 on a line without markers
//
// Made by linesmith 0.1.0 with
//     linesmith gen fec-sync --code rs528 --parallel 4 --checks 4 --method syndrome --phases 1 --mask pn --confirm 1 --unlock 8 --name fec_sync
//
// Parameters
//     code                 rs528
//     parallel             4
//     checks               4
//     method               syndrome
//     phases               1
//     mask                 pn
//     confirm              1
//     unlock               8
//     search_bits          422400
//
// Code: RS(528,514), 10-bit symbols
//     frame                the earliest symbol has the highest degree; parity comes last
//     field polynomial     0x409 = x^10 + x^3 + 1, with alpha = x
//     generator roots      alpha^0 to alpha^13
//     symbol order         lsb: a symbol's lowest bit is sent first
//     mask                 pn: each frame is XORed with the sequence of IEEE 802.3 Clause 74,
//                          x^58 + x^39 + 1, from its bit 0
//     in reedsolo          RSCodec(14, nsize=1023, fcr=0, prim=0x409, c_exp=10)
//     in galois            ReedSolomon(1023, 1009, c=0, field=GF(2**10, irreducible_poly=0x409))
//     to match software    generate with --mask none
//
// Search, as built
//     method               syndrome: the buffer keeps each word's syndromes
//     checks               the syndromes at alpha to the power of 0, 1, 2, 3 (40 bits)
//     phases               1 of 40 at once
//
// Ports
//     clk            in      1  everything happens on its rising edge
//     rst            in      1  synchronous, active high; one clock is enough, and is needed at the start
//     in_valid       in      1  the inputs hold a word; any gaps are allowed
//     in_data        in     40  40 line bit(s), at any offset
//     out_valid      out     1  the outputs hold a word
//     out_data       out    40  4 aligned symbol(s), still masked
//     out_first      out     1  the first word of a frame
//     locked         out     1  the boundary is known; only then do whole frames come out
//
// Bit order: bit 0 of a port is the earliest on the line.
// Latency: 11 clocks, from the input word that completes an output word to that word.

// Nothing here has a delay, so any timescale will do, or none.
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

// Finds the frames on a line without markers, by checking a frame's worth of bits (a window) after
// every word. A window's lag is how many bits before the end of the newest word it ends. A group of
// neighbouring lags, the phases, is checked at once, and one that passes is a hit.
module fec_sync (
    input  wire        clk,
    input  wire        rst,
    input  wire        in_valid,
    input  wire [39:0] in_data,
    output wire        out_valid,
    output reg  [39:0] out_data,
    output wire        out_first,
    output reg         locked
);
    // Step 1: cut a word out of the line at the lag being tried.
    reg  [39:0] previous;
    reg  [2:0]  aligned_valid_pipe;
    wire        aligned_valid;
    // A word at that lag, after the earlier bits that the other phases need.
    wire [39:0] aligned_data;
    reg  [5:0]  held_lag;
    wire [78:0] coarse_bits;
    wire [5:0]  sweep_lag;
    wire        sweep_is_filling;
    wire        sweep_is_late;
    wire        lock_is_tracking;

    always @(posedge clk) begin
        if (rst) previous <= 40'd0;
        else if (in_valid) previous <= in_data;
    end

    fec_sync__lag_sweep u_sweep (
        .clk(clk),
        .rst(rst),
        .valid(in_valid),
        .hold(lock_is_tracking),
        .held_lag(held_lag),
        .lag(sweep_lag),
        .is_filling(sweep_is_filling),
        .is_late(sweep_is_late)
    );

    // Moves to the group of phases being tried.
    fec_sync__coarse_aligner u_coarse (
        .clk(clk),
        .bits(coarse_bits),
        .lag(sweep_lag),
        .word(aligned_data)
    );

    assign coarse_bits = {in_data, previous[39:1]};

    always @(posedge clk) begin
        aligned_valid_pipe <= {aligned_valid_pipe[1:0], in_valid};
        if (rst) aligned_valid_pipe <= 3'd0;
    end

    assign aligned_valid = aligned_valid_pipe[2];

    // Step 2: check the windows that end with it.
    reg  [6:0]  judged_valid_pipe;
    wire        judged_valid;
    reg  [39:0] judged_data_d1;
    reg  [39:0] judged_data_d2;
    reg  [39:0] judged_data_d3;
    reg  [39:0] judged_data_d4;
    reg  [39:0] judged_data_d5;
    reg  [39:0] judged_data_d6;
    reg  [39:0] judged_data;  // The same word, with the verdict on the windows that end in it.
    reg  [9:0]  judged_is_filling_pipe;
    wire        judged_is_filling;
    reg  [9:0]  judged_is_late_pipe;
    wire        judged_is_late;
    reg  [5:0]  judged_lag_d1;
    reg  [5:0]  judged_lag_d2;
    reg  [5:0]  judged_lag_d3;
    reg  [5:0]  judged_lag_d4;
    reg  [5:0]  judged_lag_d5;
    reg  [5:0]  judged_lag_d6;
    reg  [5:0]  judged_lag_d7;
    reg  [5:0]  judged_lag_d8;
    reg  [5:0]  judged_lag_d9;
    reg  [5:0]  judged_lag;
    reg         held_phase;
    wire        windows_hits;
    wire        first_hit_any;
    wire        first_hit_phase;
    wire        first_hit_followed_passes;

    fec_sync__window_checks u_windows (
        .clk(clk),
        .rst(rst),
        .in_valid(aligned_valid),
        .in_data(aligned_data),
        .hits(windows_hits)
    );

    fec_sync__first_hit u_first_hit (
        .hits(windows_hits),
        .followed(held_phase),
        .any(first_hit_any),
        .phase(first_hit_phase),
        .followed_passes(first_hit_followed_passes)
    );

    always @(posedge clk) begin
        judged_valid_pipe <= {judged_valid_pipe[5:0], aligned_valid};
        judged_data_d1 <= aligned_data;
        judged_data_d2 <= judged_data_d1;
        judged_data_d3 <= judged_data_d2;
        judged_data_d4 <= judged_data_d3;
        judged_data_d5 <= judged_data_d4;
        judged_data_d6 <= judged_data_d5;
        judged_data <= judged_data_d6;
        judged_is_filling_pipe <= {judged_is_filling_pipe[8:0], sweep_is_filling};
        judged_is_late_pipe <= {judged_is_late_pipe[8:0], sweep_is_late};
        judged_lag_d1 <= sweep_lag;
        judged_lag_d2 <= judged_lag_d1;
        judged_lag_d3 <= judged_lag_d2;
        judged_lag_d4 <= judged_lag_d3;
        judged_lag_d5 <= judged_lag_d4;
        judged_lag_d6 <= judged_lag_d5;
        judged_lag_d7 <= judged_lag_d6;
        judged_lag_d8 <= judged_lag_d7;
        judged_lag_d9 <= judged_lag_d8;
        judged_lag <= judged_lag_d9;
        if (rst) judged_valid_pipe <= 7'd0;
    end

    assign judged_valid = judged_valid_pipe[6];
    assign judged_is_filling = judged_is_filling_pipe[9];
    assign judged_is_late = judged_is_late_pipe[9];

    // Step 3: follow the boundary of a hit.
    wire drops_boundary;
    wire lock_locked;

    assign drops_boundary = rst;

    fec_sync__frame_lock u_lock (
        .clk(clk),
        .rst(drops_boundary),
        .valid(judged_valid),
        .hit(first_hit_any && !judged_is_filling),
        .is_late(judged_is_late),
        .passes(first_hit_followed_passes),
        .is_tracking(lock_is_tracking),
        .locked(lock_locked),
        .out_valid(out_valid),
        .out_first(out_first)
    );

    always @(posedge clk) begin
        if (!lock_is_tracking) begin
            held_lag <= judged_lag;
            held_phase <= first_hit_phase;
        end
    end

    // Step 4: send the frames on.
    wire [39:0] fine_word;

    // Moves to the phase that was hit.
    fec_sync__fine_aligner u_fine (
        .bits(judged_data),
        .lag(held_phase),
        .word(fine_word)
    );

    always @(posedge clk) begin
        out_data <= fine_word;
        locked <= lock_locked;
        if (drops_boundary) locked <= 1'b0;
    end

    wire unused = &{1'b0, previous[0]};
endmodule

// Stays on each group of phases until the window has filled and every word boundary has been tried,
// and then moves to the next. It does not wait for the verdicts: after a late hit, hold brings it
// back.
module fec_sync__lag_sweep (
    input  wire       clk,
    input  wire       rst,
    input  wire       valid,
    input  wire       hold,  // Goes to held_lag, and stays there.
    input  wire [5:0] held_lag,
    output reg  [5:0] lag,
    // The window that ends with the present word still holds words from another lag.
    output reg        is_filling,
    // The sweep may move on before a hit on the present word can stop it.
    output wire       is_late
);
    localparam [5:0] LAST_LAG = 6'd39;
    localparam [7:0] FIRST_STRETCH = 8'd131;  // The words of the first stretch at a lag.
    localparam [7:0] FRAME_WORDS = 8'd132;

    // Step 1: decide whether to move on. A frame more at the last lag saves a late hit.
    reg        at_last_lag;
    reg        is_repeating;  // Every word boundary has been tried at this lag already.
    wire       may_move_on;
    wire       moves_on;
    // Of the present stretch, in which the window fills or each word boundary is tried.
    reg  [7:0] words_left;
    reg        at_end;

    always @(posedge clk) at_last_lag <= lag == LAST_LAG;

    assign may_move_on = !(at_last_lag && !is_repeating);
    assign is_late = may_move_on && (words_left <= 8'd11);
    assign moves_on = may_move_on && !is_filling && !hold;

    always @(posedge clk) begin
        if (rst) is_repeating <= 1'b0;
        else if (valid && at_end && !is_filling) is_repeating <= !moves_on;
    end

    // Step 2: count the words of a stretch, and at its end begin the next.
    always @(posedge clk) begin
        if (valid) begin
            if (!at_end) begin
                words_left <= words_left - 8'd1;
                at_end <= words_left == 8'd2;
            end else if (moves_on) begin
                words_left <= FIRST_STRETCH;
                at_end <= 1'b0;
                is_filling <= 1'b1;
                if (lag == LAST_LAG) lag <= 6'd0;
                else lag <= lag + 6'd1;
            end else begin
                words_left <= FRAME_WORDS;
                at_end <= 1'b0;
                is_filling <= 1'b0;
            end
        end
        if (hold) begin
            lag <= held_lag;
            is_filling <= 1'b0;
        end
        if (rst) begin
            lag <= 6'd0;
            words_left <= FIRST_STRETCH;
            at_end <= 1'b0;
            is_filling <= 1'b1;
        end
    end
endmodule

// A pipelined barrel shifter. It gives the word that ends lag units before the end of bits.
module fec_sync__coarse_aligner (
    input  wire        clk,
    input  wire [78:0] bits,
    input  wire [5:0]  lag,  // Goes in with bits.
    output wire [39:0] word
);
    wire [1:0]  step_lag_0;  // Each step's bits of the lag, when it needs them.
    reg  [1:0]  step_lag_1;
    reg  [1:0]  step_lag_2_d1;
    reg  [1:0]  step_lag_2;
    wire [54:0] step_0_kept;
    wire [42:0] step_1_kept;

    assign step_lag_0 = lag[5:4];

    fec_sync__coarse_aligner_step_0 u_step_0 (
        .clk(clk),
        .bits(bits),
        .lag(step_lag_0),
        .kept(step_0_kept)
    );

    always @(posedge clk) step_lag_1 <= lag[3:2];

    fec_sync__coarse_aligner_step_1 u_step_1 (
        .clk(clk),
        .bits(step_0_kept),
        .lag(step_lag_1),
        .kept(step_1_kept)
    );

    always @(posedge clk) begin
        step_lag_2_d1 <= lag[1:0];
        step_lag_2 <= step_lag_2_d1;
    end

    fec_sync__coarse_aligner_step_2 u_step_2 (
        .clk(clk),
        .bits(step_1_kept),
        .lag(step_lag_2),
        .kept(word)
    );
endmodule

// One clock of a barrel shifter: a choice of up to four shifts.
module fec_sync__coarse_aligner_step_0 (
    input  wire        clk,
    input  wire [78:0] bits,
    input  wire [1:0]  lag,
    output reg  [54:0] kept
);
    wire [86:0]  padded;
    wire [164:0] choice_choices;
    wire [54:0]  choice_chosen;

    assign padded = {bits, 8'd0};

    fec_sync__coarse_aligner_step_0_choice u_choice (
        .choices(choice_choices),
        .select(lag),
        .chosen(choice_chosen)
    );

    assign choice_choices = {padded[54:0], padded[70:16], padded[86:32]};

    always @(posedge clk) kept <= choice_chosen;
endmodule

// A tree of two-way choices, which keeps one word of each group that select can tell apart. An
// index past the last word gives one of the others.
module fec_sync__coarse_aligner_step_0_choice (
    input  wire [164:0] choices,
    input  wire [1:0]   select,
    output wire [54:0]  chosen
);
    wire [164:0] level_0;
    wire [109:0] level_1;
    wire [54:0]  level_2;

    assign level_0 = choices;
    assign level_1 = {level_0[164:110], select[0] ? level_0[109:55] : level_0[54:0]};
    assign level_2 = select[1] ? level_1[109:55] : level_1[54:0];
    assign chosen = level_2;
endmodule

// One clock of a barrel shifter: a choice of up to four shifts.
module fec_sync__coarse_aligner_step_1 (
    input  wire        clk,
    input  wire [54:0] bits,
    input  wire [1:0]  lag,
    output reg  [42:0] kept
);
    wire [54:0]  padded;
    wire [171:0] choice_choices;
    wire [42:0]  choice_chosen;

    assign padded = bits;

    fec_sync__coarse_aligner_step_1_choice u_choice (
        .choices(choice_choices),
        .select(lag),
        .chosen(choice_chosen)
    );

    assign choice_choices = {padded[42:0], padded[46:4], padded[50:8], padded[54:12]};

    always @(posedge clk) kept <= choice_chosen;
endmodule

// A tree of two-way choices, which keeps one word of each group that select can tell apart. An
// index past the last word gives one of the others.
module fec_sync__coarse_aligner_step_1_choice (
    input  wire [171:0] choices,
    input  wire [1:0]   select,
    output wire [42:0]  chosen
);
    wire [171:0] level_0;
    wire [85:0]  level_1;
    wire [42:0]  level_2;

    assign level_0 = choices;
    assign level_1[42:0] = select[0] ? level_0[85:43] : level_0[42:0];
    assign level_1[85:43] = select[0] ? level_0[171:129] : level_0[128:86];
    assign level_2 = select[1] ? level_1[85:43] : level_1[42:0];
    assign chosen = level_2;
endmodule

// One clock of a barrel shifter: a choice of up to four shifts.
module fec_sync__coarse_aligner_step_2 (
    input  wire        clk,
    input  wire [42:0] bits,
    input  wire [1:0]  lag,
    output reg  [39:0] kept
);
    wire [42:0]  padded;
    wire [159:0] choice_choices;
    wire [39:0]  choice_chosen;

    assign padded = bits;

    fec_sync__coarse_aligner_step_2_choice u_choice (
        .choices(choice_choices),
        .select(lag),
        .chosen(choice_chosen)
    );

    assign choice_choices = {padded[39:0], padded[40:1], padded[41:2], padded[42:3]};

    always @(posedge clk) kept <= choice_chosen;
endmodule

// A tree of two-way choices, which keeps one word of each group that select can tell apart. An
// index past the last word gives one of the others.
module fec_sync__coarse_aligner_step_2_choice (
    input  wire [159:0] choices,
    input  wire [1:0]   select,
    output wire [39:0]  chosen
);
    wire [159:0] level_0;
    wire [79:0]  level_1;
    wire [39:0]  level_2;

    assign level_0 = choices;
    assign level_1[39:0] = select[0] ? level_0[79:40] : level_0[39:0];
    assign level_1[79:40] = select[0] ? level_0[159:120] : level_0[119:80];
    assign level_2 = select[1] ? level_1[79:40] : level_1[39:0];
    assign chosen = level_2;
endmodule

// Tells at which of several neighbouring lags the last frame's worth of bits is a frame.
module fec_sync__window_checks (
    input  wire        clk,
    input  wire        rst,
    input  wire        in_valid,
    input  wire [39:0] in_data,  // A word, after as many earlier bits as the largest lag.
    output wire        hits  // Bit k is 1 if a frame ends k bits before the end of the word.
);
    // Step 1: pair each word with the one that came a frame before it.
    reg         kept_valid;
    wire [39:0] kept_data;  // What is kept of a word until it leaves the window.
    reg  [1:0]  entering_valid_pipe;
    wire        entering_valid;
    reg  [39:0] entering_data_d1;
    reg  [39:0] entering_data;  // Comes together with the word that leaves.
    wire [39:0] buffer_leaving;

    always @(posedge clk) begin
        kept_valid <= in_valid;
        if (rst) kept_valid <= 1'b0;
    end

    fec_sync__word_syndromes u_word_syndromes (
        .clk(clk),
        .x(in_data),
        .y(kept_data)
    );

    fec_sync__frame_buffer u_buffer (
        .clk(clk),
        .rst(rst),
        .valid(kept_valid),
        .entering(kept_data),
        .leaving(buffer_leaving)
    );

    always @(posedge clk) begin
        entering_valid_pipe <= {entering_valid_pipe[0], kept_valid};
        entering_data_d1 <= kept_data;
        entering_data <= entering_data_d1;
        if (rst) entering_valid_pipe <= 2'd0;
    end

    assign entering_valid = entering_valid_pipe[1];

    // Step 2: slide the checks on. Iterator r has the lags of r bits plus whole symbols.
    // One for each bit of a symbol, at most.
    fec_sync__sliding_check u_iterator_0 (
        .clk(clk),
        .rst(rst),
        .valid(entering_valid),
        .entering(entering_data),
        .leaving(buffer_leaving),
        .passes(hits)
    );
endmodule

// For a 4-symbol word w(x), the values at alpha^0 to alpha^3 in GF(2^10) modulo x^10 + x^3 + 1.
module fec_sync__word_syndromes (
    input  wire        clk,
    input  wire [39:0] x,
    output wire [39:0] y
);
    reg  [39:0] sums_0;
    wire [39:0] step_0_y;

    fec_sync__word_syndromes_step_0 u_step_0 (
        .x(x),
        .y(step_0_y)
    );

    always @(posedge clk) sums_0 <= step_0_y;

    assign y = sums_0;
endmodule

// The sums of step 0 of word_syndromes.
module fec_sync__word_syndromes_step_0 (
    input  wire [39:0] x,
    output wire [39:0] y
);
    reg [39:0] sums;
    assign y = sums;
    always @* sums = {
        (x[0] ^ x[7] ^ x[13] ^ x[26]) ^ x[39],  // 39
        (x[6] ^ x[9] ^ x[12] ^ x[19]) ^ (x[25] ^ x[38]),  // 38
        (x[5] ^ x[8] ^ x[11] ^ x[18]) ^ (x[24] ^ x[37]),  // 37
        (x[4] ^ x[7] ^ x[10] ^ x[17]) ^ (x[23] ^ x[36]),  // 36
        (x[3] ^ x[6] ^ x[16] ^ x[19]) ^ (x[22] ^ x[29] ^ x[35]),  // 35
        (x[2] ^ x[5] ^ x[9] ^ x[15]) ^ (x[18] ^ x[21] ^ x[28] ^ x[34]),  // 34
        (x[1] ^ x[4] ^ x[8] ^ x[14]) ^ (x[17] ^ x[20] ^ x[27] ^ x[33]),  // 33
        x[3] ^ x[16] ^ x[29] ^ x[32],  // 32
        (x[2] ^ x[9] ^ x[15] ^ x[28]) ^ x[31],  // 31
        (x[1] ^ x[8] ^ x[14] ^ x[27]) ^ x[30],  // 30
        x[3] ^ x[15] ^ x[27] ^ x[39],  // 29
        (x[2] ^ x[9] ^ x[14] ^ x[26]) ^ x[38],  // 28
        (x[1] ^ x[8] ^ x[13] ^ x[25]) ^ x[37],  // 27
        (x[0] ^ x[7] ^ x[12] ^ x[19]) ^ (x[24] ^ x[36]),  // 26
        (x[6] ^ x[9] ^ x[11] ^ x[18]) ^ (x[23] ^ x[35]),  // 25
        (x[5] ^ x[8] ^ x[10] ^ x[17]) ^ (x[22] ^ x[29] ^ x[34]),  // 24
        (x[4] ^ x[7] ^ x[16] ^ x[19]) ^ (x[21] ^ x[28] ^ x[33]),  // 23
        x[6] ^ x[18] ^ x[20] ^ x[32],  // 22
        x[5] ^ x[17] ^ x[29] ^ x[31],  // 21
        x[4] ^ x[16] ^ x[28] ^ x[30],  // 20
        x[6] ^ x[17] ^ x[28] ^ x[39],  // 19
        x[5] ^ x[16] ^ x[27] ^ x[38],  // 18
        x[4] ^ x[15] ^ x[26] ^ x[37],  // 17
        x[3] ^ x[14] ^ x[25] ^ x[36],  // 16
        (x[2] ^ x[9] ^ x[13] ^ x[24]) ^ x[35],  // 15
        (x[1] ^ x[8] ^ x[12] ^ x[19]) ^ (x[23] ^ x[34]),  // 14
        (x[0] ^ x[7] ^ x[11] ^ x[18]) ^ (x[22] ^ x[29] ^ x[33]),  // 13
        x[9] ^ x[10] ^ x[21] ^ x[32],  // 12
        x[8] ^ x[19] ^ x[20] ^ x[31],  // 11
        x[7] ^ x[18] ^ x[29] ^ x[30],  // 10
        x[9] ^ x[19] ^ x[29] ^ x[39],  // 9
        x[8] ^ x[18] ^ x[28] ^ x[38],  // 8
        x[7] ^ x[17] ^ x[27] ^ x[37],  // 7
        x[6] ^ x[16] ^ x[26] ^ x[36],  // 6
        x[5] ^ x[15] ^ x[25] ^ x[35],  // 5
        x[4] ^ x[14] ^ x[24] ^ x[34],  // 4
        x[3] ^ x[13] ^ x[23] ^ x[33],  // 3
        x[2] ^ x[12] ^ x[22] ^ x[32],  // 2
        x[1] ^ x[11] ^ x[21] ^ x[31],  // 1
        x[0] ^ x[10] ^ x[20] ^ x[30]  // 0
    };
endmodule

// Gives, two clocks after each valid word, the one that came a fixed number of words before it.
// That is zero for that many words after a reset.
module fec_sync__frame_buffer (
    input  wire        clk,
    input  wire        rst,
    input  wire        valid,
    input  wire [39:0] entering,
    output wire [39:0] leaving
);
    localparam [7:0] FIRST_READ_ADDRESS = 8'd124;  // That many words behind address 0.

    reg  [7:0] write_address;
    reg  [7:0] read_address;
    reg        is_full;

    fec_sync__ram u_memory (
        .clk(clk),
        .write(valid),
        .write_address(write_address),
        .write_data(entering),
        .read(is_full),
        .read_address(read_address),
        .read_data(leaving)
    );

    always @(posedge clk) begin
        if (valid) begin
            write_address <= write_address + 8'd1;
            read_address <= read_address + 8'd1;
            is_full <= is_full || (&read_address);
        end
        if (rst) begin
            write_address <= 8'd0;
            read_address <= FIRST_READ_ADDRESS;
            is_full <= 1'b0;
        end
    end
endmodule

// A memory with one write port, and a read port that takes two clocks.
module fec_sync__ram (
    input  wire        clk,
    input  wire        write,
    input  wire [7:0]  write_address,
    input  wire [39:0] write_data,
    input  wire        read,
    input  wire [7:0]  read_address,
    output wire [39:0] read_data
);
    (* no_rw_check *) reg [39:0] stored_words [0:255];
    reg [39:0] word_read, output_register;
    reg was_read;

    always @(posedge clk) begin
        if (write) stored_words[write_address] <= write_data;
        word_read <= stored_words[read_address];
        was_read <= read;
        output_register <= was_read ? word_read : 40'd0;
    end

    assign read_data = output_register;
endmodule

// One iterator, which updates a window's check from the words that enter and leave it. Tap j tests
// the window that ends j symbols before the end of the word.
//
// That window's check, times x^j, is the new check without the share of the last j symbols that
// entered and left. Those shares are partial sums of what the iterator adds anyway.
module fec_sync__sliding_check (
    input  wire        clk,
    input  wire        rst,
    input  wire        valid,
    input  wire [39:0] entering,
    input  wire [39:0] leaving,
    output wire        passes  // For each tap, whether its window is a frame.
);
    // A codeword's check is zero, so a frame's is that of the mask. Tap j has it times x^j.
    localparam [39:0] MASK_CHECK_0 = 40'he18cf2df93;

    // Step 1: work out what the two words add to the check.
    reg         shares_valid;
    wire [79:0] shares_x;
    wire [39:0] shares_y;

    // Part j of its output is the share of the last j + 1 symbols, and the top part that of all.
    fec_sync__window_shares u_shares (
        .clk(clk),
        .x(shares_x),
        .y(shares_y)
    );

    assign shares_x = {leaving, entering};

    always @(posedge clk) begin
        shares_valid <= valid;
        if (rst) shares_valid <= 1'b0;
    end

    // Step 2: move the check on by a word, and add that.
    reg  [39:0] check;
    wire [39:0] step_y;

    fec_sync__check_step u_step (
        .x(check),
        .y(step_y)
    );

    always @(posedge clk) begin
        if (rst) check <= 40'd0;
        else if (shares_valid) check <= step_y ^ shares_y;
    end

    // Step 3: compare each tap's check with that of a frame.
    fec_sync__all_ones u_matches_0 (
        .clk(clk),
        .bits(~(check ^ MASK_CHECK_0)),
        .all(passes)
    );
endmodule

// For entering(x) + leaving(x) x^528, the values at alpha^0 to alpha^3 in GF(2^10) modulo x^10 +
// x^3 + 1.
module fec_sync__window_shares (
    input  wire        clk,
    input  wire [79:0] x,
    output wire [39:0] y
);
    reg  [39:0] sums_0;
    wire [39:0] step_0_y;

    fec_sync__window_shares_step_0 u_step_0 (
        .x(x),
        .y(step_0_y)
    );

    always @(posedge clk) sums_0 <= step_0_y;

    assign y = sums_0;
endmodule

// The sums of step 0 of window_shares.
module fec_sync__window_shares_step_0 (
    input  wire [79:0] x,
    output wire [39:0] y
);
    reg [39:0] sums;
    assign y = sums;
    always @* sums = {
        (x[39] ^ x[71] ^ x[74] ^ x[75]) ^ (x[76] ^ x[79]),  // 39
        (x[38] ^ x[70] ^ x[73] ^ x[74]) ^ (x[75] ^ x[78]),  // 38
        (x[37] ^ x[72] ^ x[73] ^ x[74]) ^ x[77],  // 37
        (x[36] ^ x[71] ^ x[72] ^ x[73]) ^ (x[76] ^ x[79]),  // 36
        (x[35] ^ x[70] ^ x[71] ^ x[72]) ^ (x[75] ^ x[78] ^ x[79]),  // 35
        (x[34] ^ x[70] ^ x[71] ^ x[74]) ^ (x[77] ^ x[78] ^ x[79]),  // 34
        (x[33] ^ x[70] ^ x[73] ^ x[76]) ^ (x[77] ^ x[78] ^ x[79]),  // 33
        (x[32] ^ x[71] ^ x[72] ^ x[74]) ^ (x[77] ^ x[78] ^ x[79]),  // 32
        (x[31] ^ x[70] ^ x[71] ^ x[73]) ^ (x[76] ^ x[77] ^ x[78]),  // 31
        (x[30] ^ x[70] ^ x[72] ^ x[75]) ^ (x[76] ^ x[77]),  // 30
        (x[29] ^ x[60] ^ x[63] ^ x[64]) ^ x[66],  // 29
        x[28] ^ x[62] ^ x[63] ^ x[65],  // 28
        (x[27] ^ x[61] ^ x[62] ^ x[64]) ^ x[69],  // 27
        (x[26] ^ x[60] ^ x[61] ^ x[63]) ^ x[68],  // 26
        x[25] ^ x[60] ^ x[62] ^ x[67],  // 25
        x[24] ^ x[61] ^ x[66] ^ x[69],  // 24
        x[23] ^ x[60] ^ x[65] ^ x[68],  // 23
        (x[22] ^ x[60] ^ x[63] ^ x[66]) ^ (x[67] ^ x[69]),  // 22
        (x[21] ^ x[62] ^ x[65] ^ x[66]) ^ x[68],  // 21
        (x[20] ^ x[61] ^ x[64] ^ x[65]) ^ x[67],  // 20
        (x[19] ^ x[51] ^ x[53] ^ x[54]) ^ (x[58] ^ x[59]),  // 19
        (x[18] ^ x[50] ^ x[52] ^ x[53]) ^ (x[57] ^ x[58] ^ x[59]),  // 18
        (x[17] ^ x[51] ^ x[52] ^ x[56]) ^ (x[57] ^ x[58]),  // 17
        (x[16] ^ x[50] ^ x[51] ^ x[55]) ^ (x[56] ^ x[57]),  // 16
        (x[15] ^ x[50] ^ x[54] ^ x[55]) ^ (x[56] ^ x[59]),  // 15
        (x[14] ^ x[53] ^ x[54] ^ x[55]) ^ (x[58] ^ x[59]),  // 14
        (x[13] ^ x[52] ^ x[53] ^ x[54]) ^ (x[57] ^ x[58] ^ x[59]),  // 13
        (x[12] ^ x[52] ^ x[54] ^ x[56]) ^ x[57],  // 12
        (x[11] ^ x[51] ^ x[53] ^ x[55]) ^ x[56],  // 11
        (x[10] ^ x[50] ^ x[52] ^ x[54]) ^ (x[55] ^ x[59]),  // 10
        x[9] ^ x[49],  // 9
        x[8] ^ x[48],  // 8
        x[7] ^ x[47],  // 7
        x[6] ^ x[46],  // 6
        x[5] ^ x[45],  // 5
        x[4] ^ x[44],  // 4
        x[3] ^ x[43],  // 3
        x[2] ^ x[42],  // 2
        x[1] ^ x[41],  // 1
        x[0] ^ x[40]  // 0
    };
endmodule

// From r(x) to r(x) x^4, each as the values at alpha^0 to alpha^3 in GF(2^10) modulo x^10 + x^3 +
// 1.
module fec_sync__check_step (
    input  wire [39:0] x,
    output wire [39:0] y
);
    reg [39:0] sums;
    assign y = sums;
    always @* sums = {
        x[34] ^ x[37],  // 39
        x[33] ^ x[36],  // 38
        x[32] ^ x[35] ^ x[39],  // 37
        x[31] ^ x[34] ^ x[38],  // 36
        x[30] ^ x[33] ^ x[37],  // 35
        x[32] ^ x[36],  // 34
        x[31] ^ x[35],  // 33
        x[30] ^ x[37],  // 32
        x[36] ^ x[39],  // 31
        x[35] ^ x[38],  // 30
        x[21] ^ x[28],  // 29
        x[20] ^ x[27],  // 28
        x[26] ^ x[29],  // 27
        x[25] ^ x[28],  // 26
        x[24] ^ x[27],  // 25
        x[23] ^ x[26],  // 24
        x[22] ^ x[25] ^ x[29],  // 23
        x[24],  // 22
        x[23],  // 21
        x[22] ^ x[29],  // 20
        x[15],  // 19
        x[14],  // 18
        x[13],  // 17
        x[12] ^ x[19],  // 16
        x[11] ^ x[18],  // 15
        x[10] ^ x[17],  // 14
        x[16] ^ x[19],  // 13
        x[18],  // 12
        x[17],  // 11
        x[16],  // 10
        x[9],  // 9
        x[8],  // 8
        x[7],  // 7
        x[6],  // 6
        x[5],  // 5
        x[4],  // 4
        x[3],  // 3
        x[2],  // 2
        x[1],  // 1
        x[0]  // 0
    };
endmodule

// A wide AND, with a register after each stage.
module fec_sync__all_ones (
    input  wire        clk,
    input  wire [39:0] bits,
    output wire        all
);
    wire [2:0] stage_0_groups;

    fec_sync__all_ones_stage_0 u_stage_0 (
        .clk(clk),
        .bits(bits),
        .groups(stage_0_groups)
    );

    fec_sync__all_ones_stage_1 u_stage_1 (
        .clk(clk),
        .bits(stage_0_groups),
        .groups(all)
    );
endmodule

// One step of a wide AND.
module fec_sync__all_ones_stage_0 (
    input  wire        clk,
    input  wire [39:0] bits,
    output reg  [2:0]  groups
);
    always @(posedge clk) groups <= {&bits[39:26], &bits[25:13], &bits[12:0]};
endmodule

// One step of a wide AND.
module fec_sync__all_ones_stage_1 (
    input  wire       clk,
    input  wire [2:0] bits,
    output reg        groups
);
    always @(posedge clk) groups <= &bits;
endmodule

// A pipelined priority encoder. It tells whether any phase passes and which is the first, and
// whether the one being followed passes.
module fec_sync__first_hit (
    input  wire hits,
    input  wire followed,  // The phase of the boundary being followed.
    output wire any,
    output wire phase,
    output wire followed_passes
);
    // Step 1: find the first hit, among four times as many phases in each clock.
    assign any = hits;
    assign phase = 1'b0;

    // Step 2: pick out the verdict on the phase being followed.
    wire late_hits;

    assign late_hits = hits;

    // followed is set a frame ahead, so a long enough frame leaves time for a pipeline.
    fec_sync__pipelined_mux u_early_choice (
        .choices(late_hits),
        .select(followed),
        .chosen(followed_passes)
    );
endmodule

// One of several words, with a register after every few levels of choice. select goes in with the
// choices.
module fec_sync__pipelined_mux (
    input  wire choices,
    input  wire select,
    output wire chosen
);
    assign chosen = choices;

    wire unused = &{1'b0, select};
endmodule

// Follows the boundary of a hit. Good frames in a row give the lock, and bad ones drop it. Under a
// decoder it judges no frame: a hit locks, and the decoder drops the boundary through rst.
module fec_sync__frame_lock (
    input  wire clk,
    input  wire rst,
    input  wire valid,
    input  wire hit,  // Some window that ends with this word is a frame.
    // The sweep has moved on, so the frames just after this word are at another lag.
    input  wire is_late,
    input  wire passes,  // The window at the boundary being followed is a frame.
    output reg  is_tracking,  // A boundary is being followed.
    output reg  locked,
    output reg  out_valid,  // The word of the clock before goes out.
    output reg  out_first
);
    localparam [7:0] LAST_BUT_ONE = 8'd130;
    localparam [0:0] FRAMES_LOST = 1'b1;
    localparam [2:0] BAD_TOLERATED = 3'd7;

    // Step 1: count the words of the frame. While hunting, any word may be the last.
    reg  [7:0] index;  // The place of the word in its frame.
    reg        at_start;
    reg        at_end;

    always @(posedge clk) begin
        if (!is_tracking || (valid && at_end)) begin
            index <= 8'd0;
            at_start <= 1'b1;
            at_end <= 1'b0;
        end else if (valid) begin
            index <= index + 8'd1;
            at_start <= 1'b0;
            at_end <= index == LAST_BUT_ONE;
        end
    end

    // Step 2: after a late hit, pass over the frames that were cut at another lag.
    reg  skipping;  // One bit is set for each frame still to be passed over.

    always @(posedge clk) begin
        if (is_tracking) begin
            if (valid && at_end) skipping <= 1'b0;
        end else if (is_late) begin
            skipping <= FRAMES_LOST;
        end else begin
            skipping <= 1'b0;
        end
    end

    // Step 3: take a hit, and judge each frame at its boundary.
    wire       is_judged;  // The word ends a frame that counts for the lock or against it.
    reg  [2:0] bad_frames;

    assign is_judged = valid && at_end && !skipping;

    always @(posedge clk) begin
        if (!is_tracking) begin
            is_tracking <= valid && hit;
            locked <= valid && hit;
            bad_frames <= 3'd0;
        end else if (is_judged && passes) begin
            bad_frames <= 3'd0;
        end else if (is_judged) begin
            bad_frames <= bad_frames + 3'd1;
            if (bad_frames == BAD_TOLERATED) begin
                is_tracking <= 1'b0;
                locked <= 1'b0;
            end
        end
        if (rst) begin
            is_tracking <= 1'b0;
            locked <= 1'b0;
        end
    end

    // Step 4: mark the words that go out.
    wire is_sent;

    assign is_sent = valid && locked && !skipping;

    always @(posedge clk) begin
        out_valid <= is_sent;
        out_first <= is_sent && at_start;
        if (rst) begin
            out_valid <= 1'b0;
            out_first <= 1'b0;
        end
    end
endmodule

// A pipelined barrel shifter. It gives the word that ends lag units before the end of bits.
module fec_sync__fine_aligner (
    input  wire [39:0] bits,
    input  wire        lag,  // Goes in with bits.
    output wire [39:0] word
);
    assign word = bits;

    wire unused = &{1'b0, lag};
endmodule

`default_nettype wire
/* verilator lint_restore */
