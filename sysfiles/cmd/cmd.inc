; What the parts of CMD share. A machine defines these first:
;   HAS_HIRES      1 if sysflags can reserve display pages within the heap
;   RUNS_SYSTEM    1 if it can start SYSTEM programs
;   SCRATCH_PAGES  free pages that loading needs: a file buffer, then two tables
;   INPUT          the line buffer, which has its length byte just before it
;   FRAMES_TOP     where the frame stack starts
;
; It also supplies these routines. All but con_ ones may change X and Y; those
; that can fail return carry set and the error in A.
;   con_put        print A; keeps X and Y
;   con_get        wait for a key; keeps X
;   con_line       prompt with A and read a line to INPUT; keeps X
;   os_open        open the file named by `path`, and set file_size
;   os_header      read the open file's first HEADER_MAX bytes to DST
;   os_load        read the whole open file to DST
;   os_close       close it, if it is open; keeps A
;   os_get_prefix  read the prefix to `path`
;   os_tidy        close whatever a program has left open
;   place_code, store_code  if bytecode can live off the heap: find room for it; move it there

VERSION = $0120

; The loader's zero page, which holds nothing once a module is linked.
cursor      = $A0       ; walks a name list, the RLD or the ESD
site        = $A2
value       = $A4
origin      = $A6       ; the byte before the module's magic number, as loaded
code_start  = $A8       ; its bytecode, as loaded
code_end    = $AA
data_shift  = $AC       ; from a module address to where it is loaded
code_shift  = $AE       ; from loaded bytecode to where it runs
stubs       = $B0
stubs_end   = $B2
file_size   = $B4
imports_low = $B6       ; the value of each import, by index
imports_high = $B8
subject     = $BA       ; the string that an error is about
code_bank   = $BC       ; 0 if the bytecode stays on the heap
scratch_page = $BD

NAME_MAX   = 16
PATH_MAX   = 64
LINE_MAX   = 127
HEADER_MAX = 128
RETURN     = 13

; Errors below $80 are the operating system's.
ERR_IO          = $27
ERR_NO_DEVICE   = $28
ERR_OFF_LINE    = $2F
ERR_BAD_NAME    = $40
ERR_NO_DIRECTORY = $44
ERR_NO_VOLUME   = $45
ERR_NO_FILE     = $46
ERR_NOT_DIRECTORY = $4B
ERR_END_OF_FILE = $4C
ERR_UNDEFINED   = $81
ERR_NO_MEMORY   = $82
ERR_NOT_MODULE  = $83
ERR_DAMAGED     = $84
ERR_NEGATIVE    = $85   ; the main routine returned a negative value
ERR_LIBRARY     = $86   ; a dependency's did
ERR_CIRCULAR    = $87
ERR_NOT_SYSTEM  = $88
ERR_COMMAND     = $89

TYPE_DIRECTORY = $0F
TYPE_MODULE    = $FE
TYPE_SYSTEM    = $FF

; The word operations change A.
!macro set .to, .constant {
        lda #<.constant
        sta .to
        lda #>.constant
        sta .to+1
}

!macro move .to, .from {
        lda .from
        sta .to
        lda .from+1
        sta .to+1
}

!macro add .to, .left, .right {
        clc
        lda .left
        adc .right
        sta .to
        lda .left+1
        adc .right+1
        sta .to+1
}

!macro subtract .to, .left, .right {
        sec
        lda .left
        sbc .right
        sta .to
        lda .left+1
        sbc .right+1
        sta .to+1
}

; Out: carry set if .left >= .right, unsigned.
!macro compare .left, .right {
        lda .left
        cmp .right
        lda .left+1
        sbc .right+1
}

; Load Y:A, the usual way to pass a word.
!macro address .constant {
        lda #<.constant
        ldy #>.constant
}

!macro load .from {
        lda .from
        ldy .from+1
}

!macro store .to {
        sta .to
        sty .to+1
}
