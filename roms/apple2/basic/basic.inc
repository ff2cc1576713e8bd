; A BASIC that runs Applesoft's programs, and the machine code that calls into Applesoft.
;
; To read it, start with take_line in start.s, next_statement in control.s and evaluate in
; formulas.s. Each part is a macro, so that map.s can fit it between the entry points.

!source "roms/apple2/basic/memory.inc"
!source "roms/apple2/basic/macros.inc"

!source "roms/apple2/basic/keywords.s"
!source "roms/apple2/basic/start.s"
!source "roms/apple2/basic/tokenise.s"
!source "roms/apple2/basic/lines.s"
!source "roms/apple2/basic/control.s"
!source "roms/apple2/basic/errors.s"
!source "roms/apple2/basic/formulas.s"
!source "roms/apple2/basic/variables.s"
!source "roms/apple2/basic/arrays.s"
!source "roms/apple2/basic/strings.s"
!source "roms/apple2/basic/garbage.s"
!source "roms/apple2/basic/blocks.s"
!source "roms/apple2/basic/numbers.s"
!source "roms/apple2/basic/arithmetic.s"
!source "roms/apple2/basic/decimal.s"
!source "roms/apple2/basic/maths.s"
!source "roms/apple2/basic/print.s"
!source "roms/apple2/basic/input.s"
!source "roms/apple2/basic/machine.s"
!source "roms/apple2/basic/hires.s"
!source "roms/apple2/basic/shapes.s"

!source "roms/apple2/basic/map.s"
