; The system's variables.

; The table that modules know as cmdsys.
cmdsys  !word VERSION, syspath, cmdline, modexec_entry
!if PLASMA_DIALECT = 1 {
console_reference
        !byte 0
console_device
        !byte 0
} else {
        !word cmd_sysopen, cmd_sysclose, cmd_sysread, cmd_syswrite
system_error
        !byte 0
        !byte 0, 0              ; the settings of upstream's JIT compiler
console_reference = *
console_device    = *+1
    !if RUNS_SYSTEM {
        !word cmd_sysexec
    } else {
        !word 0
    }
        !word cmd_lookupsym
}

; What modexec puts back when a module has run.
state
sysflags                        ; in 2.x a word, and the end of the table above
        !fill PLASMA_DIALECT, 0
catch   !byte 0                 ; the stack pointer that `fail` returns to
depth   !byte 0                 ; modules that are waiting for a dependency
stack_top
        !byte 0                 ; X for main routines
; The rest stays if the module asks to be kept.
heap    !word HEAP_START
symbols_tail
        !word builtin_tail      ; the end of the newest module's symbols
code_mark
        !word CODE_MARK         ; the machine's record of bytecode off the heap
STATE_SIZE = *-state

; Their values at the last prompt, for after a crash.
resident
        !fill STATE_SIZE, 0

last_printed
        !byte RETURN
registers                       ; A, X, Y and P after `call`
        !fill 4, 0
syspath !fill 1+PATH_MAX, 0
cmdline !fill LINE_MAX+3, 0

; These matter only while a module is loaded or returns, so the Apple II and 1 keep them
; in a gap after `path`.
!if FAR_CODE {
LOADER_VARIABLES
        !fill LOADER_VARIABLES_SIZE, 0
}
run_result = LOADER_VARIABLES
run_error  = run_result+2
name       = run_error+1
