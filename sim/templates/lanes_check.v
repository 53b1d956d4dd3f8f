// Self-checking test bench for @NAME@, with its line looped back.
//
// 1. It sends the words of @NAME@_tb.hex at the client's rate: four lanes, out of order and skewed,
//    with idles and a few frames. The lanes that come out must have their markers and parities.
// 2. Descrambled, they must hold local fault, then idles, and the frames' blocks unchanged.
// 3. It puts errors on the line, and then zeros until the lock is lost. The error blocks and the
//    status ports must account for those, and local fault must return.
//
//     iverilog -g2005 -o bench @NAME@_tb.v @NAME@.v && vvp bench
//
// Run it in the folder of @NAME@_tb.hex, or name that file with +vectors=PATH.
// It prints PASS, or prints FAIL at the first failure and ends with an error status.

module @NAME@_tb;
    localparam WORDS = @WORDS@;
    localparam BLOCKS = @BLOCKS@;
    localparam MARKER_PERIOD = @MARKER_PERIOD@;
    // The client's words in a million clocks.
    localparam CLIENT_RATE = @WORDS_A_CLOCK@;
    // The damage starts at a multiple of this many line bits.
    localparam DAMAGE_PERIOD = @DAMAGE_PERIOD@;
    localparam FAULTS_TO_END = 100;
    // With a parity of zero.
    localparam [263:0] MARKERS = 264'h@MARKERS@;
    localparam [65:0] IDLE = {64'h1e, 2'b01};
    localparam [65:0] ERROR = {{8{7'h1e}}, 8'h1e, 2'b01};
    localparam [65:0] LOCAL_FAULT = {64'h0100004b, 2'b01};
    localparam [9:0] START = {8'h78, 2'b01};

    reg clk = 1'b0;
@SIGNALS@
    @NAME@ dut (
@CONNECTIONS@
    );

@FAILURE@
@LINE@
    reg [267:0] vectors [0:WORDS+BLOCKS-1];
    reg [8*1024-1:0] path;
    reg [65:0] block;
    // The latest scrambled payload, above the 58 bits before it.
    reg [121:0] history;
    reg [7:0] parity [0:3];
    reg has_locked = 1'b0;
    reg is_in_frame = 1'b0;
    integer lane;
    integer owed = 0;
    integer sent = 0;
    integer words_out = 0;
    integer received = 0;
    integer error_words = 0;
    // Since the last other block, or the loss of lock.
    integer faults = 0;

    task compare_block(input [65:0] expected);
        if (block !== expected) begin
            $display("FAIL: clock %0d: lane %0d has %h, expected %h", clock_number, lane, block, expected);
            $fatal;
        end
    endtask

    task judge_block;
        begin
            faults = block === LOCAL_FAULT && locked === 1'b0 ? faults + 1 : 0;
            if (!has_locked) begin
                compare_block(LOCAL_FAULT);
            end else if (received > 0 && received < BLOCKS || block[9:0] === START) begin
                compare("locked", locked, 1);
                compare("client_locked", client_locked, 1);
                compare("rx_rate_error", rx_rate_error, 0);
                if (is_in_frame || block !== IDLE) begin
                    compare_block(vectors[WORDS + received][65:0]);
                    is_in_frame = block[1:0] == 2'b10 || block[9:0] == START;
                    received = received + 1;
                end
                if (received == BLOCKS) damage_from = (line_bits / DAMAGE_PERIOD + 1) * DAMAGE_PERIOD;
            end else if (block === ERROR) begin
                if (received == BLOCKS) error_words = error_words + 1;
            end else if (block !== LOCAL_FAULT) begin
                compare_block(IDLE);
            end
        end
    endtask

    task judge_lane;
        begin
            block = out_data[66*lane +: 66];
            if (words_out % MARKER_PERIOD == 0) begin
                compare_block(MARKERS[66*lane +: 66] ^ {parity[lane], 24'd0, parity[lane], 26'd0});
                parity[lane] = 8'd0;
            end
            parity[lane] = parity[lane] ^ {block[1:0], 3'd0} ^ block[9:2] ^ block[17:10] ^ block[25:18]
                ^ block[33:26] ^ block[41:34] ^ block[49:42] ^ block[57:50] ^ block[65:58];
            if (words_out % MARKER_PERIOD != 0) begin
                history = {block[65:2], history[121:64]};
                block[65:2] = history[121:58] ^ history[82:19] ^ history[63:0];
                if (words_out > 1) judge_block;
            end
        end
    endtask

    initial begin
        if (!$value$plusargs("vectors=%s", path)) path = "@NAME@_tb.hex";
        $readmemh(path, vectors);
        if (vectors[WORDS+BLOCKS-1][267] !== 1'b1) begin
            $display("FAIL: vectors are missing from %0s", path);
            $fatal;
        end
        for (lane = 0; lane < 4; lane = lane + 1) parity[lane] = 8'd0;
        for (clock_number = 0; !is_dead || faults < FAULTS_TO_END; clock_number = clock_number + 1) begin
            rst = clock_number == 0;
            owed = owed + CLIENT_RATE;
            in_valid = owed >= 1000000;
            if (sent == WORDS) fail("the frames have not crossed, or the lock has not been lost");
            in_data = vectors[sent][263:0];
            if (in_valid) begin
                owed = owed - 1000000;
                sent = sent + 1;
            end
            pass_line;
            #5;
            if (!rst) begin
                if (locked && !has_locked && faults == 0) fail("no local fault came before the lock");
                has_locked = has_locked || locked;
                compare("tx_rate_error", tx_rate_error, 0);
                if (out_valid) begin
                    for (lane = 0; lane < 4; lane = lane + 1) judge_lane;
                    words_out = words_out + 1;
                end
            end
            clk = 1'b1;
            #5 clk = 1'b0;
        end
@CHECK_COUNTS@        check_status_at_end;
        $display("PASS: %0d blocks in %0d clocks", BLOCKS, clock_number);
        $finish;
    end
endmodule
