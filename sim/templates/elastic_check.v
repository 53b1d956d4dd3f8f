// Self-checking test bench for @NAME@, with its line looped back and a clock for each side.
//
// 1. It sends idles. The receiver must give local fault, then lock, then give the idles.
// 2. It sends the frames of @NAME@_tb.hex over and over, with the client's clock 3% fast and then
//    3% slow. They are short enough for that, and must come back unchanged, with idles between them.
// 3. It sends a frame without end, with the clock 25% fast. Both flags must rise, with error characters.
// 4. With the right clock the flags must fall, and frames must cross again.
//
//     iverilog -g2005 -o bench @NAME@_tb.v @NAME@.v && vvp bench
//
// Run it in the folder of @NAME@_tb.hex, or name that file with +vectors=PATH.
// It prints PASS, or prints FAIL at the first failure and ends with an error status.

module @NAME@_tb;
    localparam WORDS = @WORDS@;
    // In any unit of time.
    localparam LINE_PERIOD = 1000000;
    localparam CLIENT_PERIOD = @CLIENT_PERIOD@;
    localparam BUFFER_WORDS = @BUFFER_WORDS@;
    localparam WORDS_TO_CROSS = @WORDS_TO_CROSS@;
    localparam WORDS_TO_LOCK = @WORDS_TO_LOCK@;
    // At 3%, so many rounds of the frames would fill or empty a buffer that made up for nothing.
    localparam ROUNDS = 1 + 34 * BUFFER_WORDS / WORDS;
    localparam [71:0] IDLE = 72'hff_0707070707070707;
    localparam [71:0] ERROR = 72'hff_fefefefefefefefe;
    localparam [71:0] LOCAL_FAULT = 72'h11_0100009c0100009c;
    localparam [35:0] IDLE_COLUMN = 36'hf_07070707;

    reg clk = 1'b0;
@SIGNALS@
    @NAME@ dut (
@CONNECTIONS@
    );

@FAILURE@
    wire [71:0] word = {out_ctrl, out_data};
    reg [75:0] vectors [0:WORDS-1];
    reg [8*1024-1:0] path;
    integer client_period = CLIENT_PERIOD;
    reg line_has_begun = 1'b0;
    reg is_checking = 1'b0;
    reg follows_idle = 1'b1;
    // Columns of four characters, counted through all rounds.
    integer due_column = 0;
    integer columns_sent = 0;
    integer columns_received = 0;
    integer count;
    integer index;
    // The two flags and the error characters, once each has been seen.
    reg [2:0] alarms = 3'b000;

    function [35:0] column(input [71:0] of_word, input which);
        column = {of_word[64 + 4 * which +: 4], of_word[32 * which +: 32]};
    endfunction

    function [35:0] stored_column(input integer number);
        stored_column = column(vectors[number / 2 % WORDS][71:0], number % 2 == 1);
    endfunction

    task judge(input [35:0] got);
        begin
            if (got !== IDLE_COLUMN) begin
                while (stored_column(due_column) === IDLE_COLUMN) due_column = due_column + 1;
                if (got !== stored_column(due_column)) fail("a frame has changed");
                if (follows_idle !== (got[32] && got[7:0] == 8'hfb)) fail("idles are missing or misplaced");
                due_column = due_column + 1;
                columns_received = columns_received + 1;
            end
            follows_idle = got === IDLE_COLUMN;
        end
    endtask

    // One clock of the client.
    task send(input [71:0] sent);
        begin
            {in_ctrl, in_data} = sent;
            #(client_period / 2) client_clk = 1'b1;
            #(client_period - client_period / 2) client_clk = 1'b0;
            clock_number = clock_number + 1;
            alarms = alarms | {tx_rate_error, rx_rate_error, word === ERROR};
            if (is_checking) begin
                if (alarms !== 3'b000) fail("a buffer has run over or dry");
                compare("locked", locked, 1);
                judge(column(word, 1'b0));
                judge(column(word, 1'b1));
            end
        end
    endtask

    task send_frames(input integer rounds);
        begin
            for (index = 0; index < rounds * WORDS; index = index + 1) begin
                columns_sent = columns_sent + (stored_column(2 * index) !== IDLE_COLUMN)
                    + (stored_column(2 * index + 1) !== IDLE_COLUMN);
                send(vectors[index % WORDS][71:0]);
            end
            repeat (WORDS_TO_CROSS) send(IDLE);
            compare("the count of columns", columns_received, columns_sent);
        end
    endtask

    task wait_for_idles(input integer most_words);
        begin
            count = 0;
            for (index = 0; count < WORDS_TO_CROSS; index = index + 1) begin
                if (index == most_words + 4 * WORDS_TO_CROSS) fail("idles do not come through");
                send(IDLE);
                count = locked && word === IDLE && !tx_rate_error && !rx_rate_error ? count + 1 : 0;
            end
            alarms = 3'b000;
            is_checking = 1'b1;
        end
    endtask

    initial begin
        rst = 1'b1;
        forever begin
            #(LINE_PERIOD / 2) clk = 1'b1;
            #(LINE_PERIOD / 2) clk = 1'b0;
            rst = 1'b0;
            if (line_has_begun && line_out_valid !== 1'b1) fail("the line has a gap");
            line_has_begun = line_out_valid;
            line_in_valid = line_out_valid;
            line_in_data = line_out_data;
        end
    end

    initial begin
        if (!$value$plusargs("vectors=%s", path)) path = "@NAME@_tb.hex";
        $readmemh(path, vectors);
        if (vectors[WORDS-1][75] !== 1'b1) begin
            $display("FAIL: vectors are missing from %0s", path);
            $fatal;
        end
        clock_number = 0;
        // With +late=N the client's reset comes so many of its clocks after the line's.
        if ($value$plusargs("late=%d", count)) repeat (count) send(IDLE);
        client_rst = 1'b1;
        send(IDLE);
        client_rst = 1'b0;
        repeat (4) send(IDLE);
        if (word !== LOCAL_FAULT) fail("no local fault came before the lock");
        wait_for_idles(WORDS_TO_LOCK);

        client_period = CLIENT_PERIOD / 103 * 100;
        send_frames(ROUNDS);
        client_period = CLIENT_PERIOD / 97 * 100;
        send_frames(ROUNDS);

        is_checking = 1'b0;
        client_period = CLIENT_PERIOD / 125 * 100;
        send(vectors[0][71:0]);
        repeat (5 * BUFFER_WORDS + WORDS_TO_CROSS) send(72'h0);
        compare("the flags and error characters", alarms, 3'b111);

        client_period = CLIENT_PERIOD;
        wait_for_idles(256);
        send_frames(1);
        $display("PASS: %0d columns in %0d clocks of the client", columns_sent, clock_number);
        $finish;
    end
endmodule
