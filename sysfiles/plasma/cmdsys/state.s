; The system's variables.

; The table that modules know as cmdsys.
cmdsys  !word VERSION, syspath, cmdline, modexec_entry
console_reference
        !byte 0
console_device
        !byte 0

; What modexec puts back when a module has run.
state
heap    !word HEAP_START
symbols_tail
        !word builtin_tail      ; the end of the newest module's symbols
code_mark
        !word CODE_MARK         ; the machine's record of bytecode off the heap
sysflags
        !byte 0
KEPT_SIZE = *-state             ; this much stays if the module asks to be kept
catch   !byte 0                 ; the stack pointer that `fail` returns to
depth   !byte 0                 ; modules that are waiting for a dependency
stack_top
        !byte 0                 ; X for main routines
STATE_SIZE = *-state

; Their values at the last prompt, for after a crash.
resident
        !fill KEPT_SIZE, 0

run_result
        !word 0
run_error
        !byte 0
last_printed
        !byte RETURN
registers                       ; A, X, Y and P after `call`
        !fill 4, 0
name    !fill 1+NAME_MAX, 0
syspath !fill 1+PATH_MAX, 0
cmdline !fill LINE_MAX+3, 0
