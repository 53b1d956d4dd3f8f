// Self-checking test bench for @NAME@. Its vectors come from the golden model.
//
//     iverilog -g2005 -o bench @NAME@_tb.v @NAME@.v && vvp bench
//
// Run it in the folder of @NAME@_tb.hex, or name that file with +vectors=PATH.
// It prints PASS, or prints FAIL at the first failure and ends with an error status.
// It resets the core with a beat on offer, fills it, and then lets all packets through, with pauses
// at both ends.

module @NAME@_tb;
    localparam INPUTS = @INPUTS@, OUTPUTS = @OUTPUTS@;
    localparam LANES = @LANES@, SYMBOL_BITS = @SYMBOL_BITS@;
    // A core that moves no beat for this many clocks will move no more.
    localparam PATIENCE = @PATIENCE@;

    reg clk = 1'b0;
@SIGNALS@
    @NAME@ dut (
@CONNECTIONS@
    );

    reg [@VECTOR_TOP@:0] vectors [0:INPUTS+OUTPUTS-1];
    reg [@VECTOR_TOP@:0] offer, due;
    reg [8*1024-1:0] path;
    reg [22:0] noise = 23'd1;
    reg is_wrong, is_taken, was_stalled;
    integer clock_number = 0, sent, received, quiet_clocks, lane;

    always @AT@* s_axis_tdata = offer[0 +: LANES*SYMBOL_BITS];
    always @AT@* s_axis_tkeep = offer[@KEEP_LOW@ +: LANES];
    always @AT@* s_axis_tlast = offer[@LAST_BIT@];@ERASURES@

    task reset;
        begin
            {rst, s_axis_tvalid, m_axis_tready, is_taken, was_stalled} = 5'b10000;
            sent = 0;
            received = 0;
            quiet_clocks = 0;
            #5 clk = 1'b1;
            #5 clk = 1'b0;
            rst = 1'b0;
        end
    endtask

    task step(input may_take);
        begin
            // Each end pauses in every other stretch of clocks.
            repeat (4) noise = {noise[21:0], noise[22] ^ noise[17]};
            if (is_taken || !s_axis_tvalid) s_axis_tvalid = sent < INPUTS && !(clock_number[6] && noise[0]);
            m_axis_tready = may_take && !(clock_number[7] && noise[1]);
            offer = s_axis_tvalid ? vectors[sent] : {@VECTOR_TOP@+1{1'bx}};
            due = vectors[INPUTS + (received < OUTPUTS ? received : 0)];
            #5;
            is_wrong = received == OUTPUTS
                || m_axis_tkeep !== due[@KEEP_LOW@ +: LANES]
                || m_axis_tlast !== due[@LAST_BIT@]@VERDICT@;
            for (lane = 0; lane < LANES; lane = lane + 1)
                if (due[@KEEP_LOW@ + lane]
                    && m_axis_tdata[lane*SYMBOL_BITS +: SYMBOL_BITS] !== due[lane*SYMBOL_BITS +: SYMBOL_BITS])
                    is_wrong = 1'b1;
            if (m_axis_tvalid === 1'b1 ? is_wrong : m_axis_tvalid !== 1'b0 || was_stalled) begin
                $display("FAIL: clock %0d: beat %0d has tvalid %b, tdata %h, tkeep %h and tlast %b; its vector is %h",
                    clock_number, received, m_axis_tvalid, m_axis_tdata, m_axis_tkeep, m_axis_tlast, due);
                $fatal;
            end
            is_taken = s_axis_tvalid && s_axis_tready === 1'b1;
            was_stalled = m_axis_tvalid && !m_axis_tready;
            quiet_clocks = is_taken || (m_axis_tvalid && m_axis_tready) ? 0 : quiet_clocks + 1;
            if (is_taken) sent = sent + 1;
            if (m_axis_tvalid && m_axis_tready) received = received + 1;
            clock_number = clock_number + 1;
            clk = 1'b1;
            #5 clk = 1'b0;
        end
    endtask

    initial begin
        if (!$value$plusargs("vectors=%s", path)) path = "@NAME@_tb.hex";
        $readmemh(path, vectors);
        if (vectors[INPUTS+OUTPUTS-1][@VECTOR_TOP@] !== 1'b1) begin
            $display("FAIL: vectors are missing from %0s", path);
            $fatal;
        end
        reset;
        while (!was_stalled && quiet_clocks < PATIENCE) step(1'b0);
        reset;
        while (quiet_clocks < PATIENCE) step(1'b0);
        if (!was_stalled) begin
            $display("FAIL: no beat is offered to a sink that is not ready");
            $fatal;
        end
        quiet_clocks = 0;
        while (quiet_clocks < PATIENCE) step(1'b1);
        if (sent < INPUTS || received < OUTPUTS) begin
            $display("FAIL: it stopped after %0d of %0d beats in, and %0d of %0d out", sent, INPUTS, received, OUTPUTS);
            $fatal;
        end
        $display("PASS: %0d clocks", clock_number);
        $finish;
    end
endmodule
