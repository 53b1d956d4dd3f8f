// Self-checking test bench for @NAME@, with its line looped back.
//
// 1. It sends idles. The receiver must give local fault, then lock, then give the idles.
// 2. It sends the XGMII words of @NAME@_tb.hex, which must come back unchanged.
// 3. It puts errors on the line, and then zeros until the lock is lost. The error characters and
//    the status ports must account for those, and local fault must return.
//
//     iverilog -g2005 -o bench @NAME@_tb.v @NAME@.v && vvp bench
//
// Run it in the folder of @NAME@_tb.hex, or name that file with +vectors=PATH.
// It prints PASS, or prints FAIL at the first failure and ends with an error status.

module @NAME@_tb;
    localparam WORDS = @WORDS@;
    // The damage starts at a multiple of this many line bits.
    localparam DAMAGE_PERIOD = @DAMAGE_PERIOD@;
    // Within this many clocks, the receiver gives out any word that it still holds.
    localparam CLOCKS_TO_EMPTY = 100;
    // The receiver only marks a failed codeword, so that a dead line gives any words.
    localparam GIVES_NOISE = @GIVES_NOISE@;
    localparam [71:0] IDLE = 72'hff_0707070707070707;
    localparam [71:0] ERROR = 72'hff_fefefefefefefefe;
    localparam [71:0] LOCAL_FAULT = 72'h11_0100009c0100009c;

    reg clk = 1'b0;
@SIGNALS@
    @NAME@ dut (
@CONNECTIONS@
    );

@FAILURE@
@LINE@
    wire [71:0] word = {out_ctrl, out_data};
    reg [75:0] vectors [0:WORDS-1];
    reg [8*1024-1:0] path;
    reg has_locked = 1'b0;
    reg is_up = 1'b0;
    integer sent = 0;
    integer received = 0;
    integer error_words = 0;
    // All words but local fault.
    integer decoded_words = 0;
    // Both count from the last such word, or from the loss of lock.
    integer fault_words = 0;
    integer clocks_down = 0;

    task compare_word(input [71:0] expected);
        if (word !== expected) begin
            $display("FAIL: clock %0d: the output is %h, expected %h", clock_number, word, expected);
            $fatal;
        end
    endtask

    task judge_word;
        if (!has_locked) begin
            compare_word(LOCAL_FAULT);
        end else if (!is_up) begin
            is_up = word === IDLE;
        end else if (received < WORDS) begin
            compare("locked", locked, 1);
            if (received > 0 || word !== IDLE) begin
                compare_word(vectors[received][71:0]);
                received = received + 1;
            end
            if (received == WORDS) damage_from = (line_bits / DAMAGE_PERIOD + 1) * DAMAGE_PERIOD;
        end else if (word === ERROR) begin
            if (GIVES_NOISE && !is_dead) fail("errors have not been corrected");
            error_words = error_words + 1;
        end else if (word !== LOCAL_FAULT && !(is_dead && GIVES_NOISE)) begin
            compare_word(IDLE);
        end
    endtask

    initial begin
        if (!$value$plusargs("vectors=%s", path)) path = "@NAME@_tb.hex";
        $readmemh(path, vectors);
        if (vectors[WORDS-1][75] !== 1'b1) begin
            $display("FAIL: vectors are missing from %0s", path);
            $fatal;
        end
        in_valid = 1'b1;
        for (clock_number = 0; !is_dead || clocks_down < CLOCKS_TO_EMPTY || fault_words == 0;
             clock_number = clock_number + 1) begin
            rst = clock_number == 0;
            {in_ctrl, in_data} = is_up && sent < WORDS ? vectors[sent][71:0] : IDLE;
            pass_line;
            #5;
            if (is_up && in_ready) sent = sent + 1;
            if (!rst) begin
                if (locked && !has_locked && fault_words == 0) fail("no local fault came before the lock");
                has_locked = has_locked || locked;
                if (out_valid) judge_word;
                if (out_valid && word !== LOCAL_FAULT) decoded_words = decoded_words + 1;
                if (locked !== 1'b0 || (out_valid && word !== LOCAL_FAULT)) begin
                    fault_words = 0;
                    clocks_down = 0;
                end else begin
                    fault_words = fault_words + out_valid;
                    clocks_down = clocks_down + 1;
                end
            end
            clk = 1'b1;
            #5 clk = 1'b0;
        end
@CHECK_COUNTS@        check_status_at_end;
        $display("PASS: %0d words in %0d clocks", WORDS, clock_number);
        $finish;
    end
endmodule
