//! A program as the host's own instructions, by way of Cranelift.

use std::sync::Mutex;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::clif::Functions;
use super::program::Program;

/// Takes the frame, the next frame, the memories, the tables and the results that are kept.
type Function = unsafe extern "C" fn(*const u64, *mut u64, *mut u64, *const u64, *mut u64);

pub struct MachineCode {
    functions: Vec<Function>,
    /// Owns the functions' memory. The lock is there only to let threads share it.
    module: Mutex<Option<JITModule>>,
}

impl MachineCode {
    /// `None` if Cranelift does not know the host, or the host refuses executable memory.
    pub fn new(program: &Program) -> Option<Self> {
        let mut flags = settings::builder();
        // The builder has already done what Cranelift's optimiser would.
        flags.set("opt_level", "none").ok()?;
        flags.set("enable_verifier", "false").ok()?;
        flags.set("unwind_info", "false").ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let longest = [&program.frame, &program.tables, &program.memories].map(Vec::len);
        let longest = longest.into_iter().fold(program.result_count(), usize::max);
        if isa.pointer_type() != I64 || i32::try_from(8 * longest).is_err() {
            return None;
        }
        let module = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));
        let mut code = Self { functions: Vec::new(), module: Mutex::new(Some(module)) };
        code.functions = compile(program, code.module.get_mut().ok()?.as_mut()?)?;
        Some(code)
    }

    /// Does what [`Program::interpret`] does, out of reset.
    ///
    /// # Safety
    ///
    /// `program` must be the one that was compiled.
    pub unsafe fn run(
        &self,
        program: &Program,
        frame: &[u64],
        next_frame: &mut [u64],
        memories: &mut [u64],
        results: &mut [u64],
    ) {
        assert!(frame.len() == program.frame.len() && next_frame.len() == frame.len());
        assert!(
            memories.len() == program.memories.len() && results.len() == program.result_count()
        );
        for function in &self.functions {
            // SAFETY: the arrays have the program's lengths, and it keeps every access in bounds.
            unsafe {
                function(
                    frame.as_ptr(),
                    next_frame.as_mut_ptr(),
                    memories.as_mut_ptr(),
                    program.tables.as_ptr(),
                    results.as_mut_ptr(),
                );
            }
        }
    }
}

impl Drop for MachineCode {
    fn drop(&mut self) {
        if let Ok(Some(module)) = self.module.get_mut().map(Option::take) {
            // SAFETY: the only pointers to its functions go with `self`.
            unsafe { module.free_memory() }
        }
    }
}

fn compile(program: &Program, module: &mut JITModule) -> Option<Vec<Function>> {
    let functions = Functions::of(&program.ops_out_of_reset);
    let mut context = module.make_context();
    let mut ids = Vec::new();
    for index in 0..functions.count() {
        functions.write(index, &mut context.func);
        let id = module.declare_anonymous_function(&context.func.signature).ok()?;
        module.define_function(id, &mut context).ok()?;
        module.clear_context(&mut context);
        ids.push(id);
    }
    module.finalize_definitions().ok()?;
    // SAFETY: each was compiled with five pointers as its arguments, in the host's C convention.
    let function = |id| unsafe {
        std::mem::transmute::<*const u8, Function>(module.get_finalized_function(id))
    };
    Some(ids.into_iter().map(function).collect())
}
