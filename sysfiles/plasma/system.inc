; What CMDSYS, the loader and the shell share. A port defines these first:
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
;   read_command   prompt with A and read a command to INPUT, with bit 7 clear
;   os_open        open the file named by `path`, and set file_size
;   os_header      read the open file's first HEADER_MAX bytes to DST
;   os_load        read the whole open file to DST
;   os_close       close it, if it is open; keeps A
;   os_get_prefix  read the prefix to `path`
;   os_cleanup     close whatever a program has left open
;   place_code, store_code  if bytecode can live off the heap: find room for it; move it there

!if PLASMA_DIALECT = 1 {
VERSION  = $0120
OWN_MARK = >MARK_V1
} else {
VERSION  = $0220
OWN_MARK = >MARK_V2
}

; In the high byte of the sysflags.
RESERVE_SUPER_HIRES = $02
WIDE_CONSOLE = $08
SHARED_FLAGS = $0F              ; the others are about one module

NAME_MAX   = 16
PATH_MAX   = 64
LINE_MAX   = 127
HEADER_MAX = 128
RETURN     = 13
LOADER_VARIABLES_SIZE = 4+NAME_MAX

BACKSPACE   = $08               ; the left arrow
UP_ARROW    = $0B
RIGHT_ARROW = $15
CANCEL      = $18
DELETE      = $7F

; The line editor's overlay.
EDITOR_SIZE = $200
EDITOR      = FRAMES_TOP-EDITOR_SIZE

; Names the program that is reading keys, for a host that has Home and End keys to translate.
KEYMAP        = $0100
KEYMAP_SERIAL = KEYMAP+3
KEYMAP_PROMPT = $D0

TYPE_DIRECTORY = $0F
TYPE_MODULE    = $FE
TYPE_SYSTEM    = $FF

!source "sysfiles/plasma/errors.inc"
!source "sysfiles/plasma/words.inc"
!source "sysfiles/plasma/loader/zero_page.inc"
