; Where each part lies in $D000-$F7FF. The entry points are fixed, and the parts, which are
; macros, fill the gaps between them. A part that follows +at is pinned there. Any other may
; move to any gap that holds it: scripts/pack-basic finds room when one is added or has grown.
; What is left of a gap slides to a BRK, whose message names --rom.

; An entry point that leads to a routine elsewhere.
!macro entry .address, .routine {
        +at .address
        jmp .routine
}

        +negate_mantissa
        +divide_by_ten
        +fraction
        +do_if
        +skip_statement
        +measure_line
        +find_loop
        +go_to_frame
        +do_resume
        +require_character
        +accept
        +fn_fre
        +shift_colour
        +cursor_row
        +line_by
        +follow_link
        +do_poke
        +do_call
        +fn_pdl
        +fn_sqr
        +fn_pos
        +do_vtab
        +do_in
        +print_marked
        +name_entry
        !source "roms/apple2/monitor.s"
+at BLTU
        +grow_and_move
        +concatenate
+entry REASON, check_room
        +read_exponent
+at ERROR
        +raise_error
+at READY
        +ready
        +scale_to_digits
        +cold_start
+entry RELINK, relink
        +operate
        +next_field
+at INLIN
        +read_reply
        +do_rot
+entry PARSE, tokenise
        +fn_log
+entry RUN, run_program
        +do_next
        +trace_shape
+at FNDLIN
        +find_line
+entry SCRTCH, new_program
        +do_wait
+entry SETPTRS, rewind_and_clear
+entry CLEARC, clear
        +evaluate_address_and_byte
        +free_memory
+entry STKINI, empty_stack
        +evaluate_address
+entry STXTPT, rewind
        +offset_in_bytes
        +read_operand
        +list_line
        !source "roms/apple2/tool_calls.s"
+at NEWSTT
        +next_statement
        +constants
+at RESTOR
        +do_restore
        +past_arrays
+at DISK_ERROR
        +disk_error
        +do_plot
        +do_let
+entry GOTO, do_goto
+entry GOTO1, go_to_line
        +link_lines
        +print_line_number
+entry DATA, skip_statement
+at ADDON
        +add_to_word
        +print_spaces
+entry LEAVE_MONITOR, leave_statement
        +do_cont
        +read_operator
+at LINGET
        +read_line_number
+entry LET, do_let
        +read_item
+at SAVD
        +assign_string
        +try_trap
        +do_def
+entry CRDO, print_return
        +pack_windows
+entry STROUT, print_text
+at STRPRT
        +print_string
        +reserve_string
+entry OUTSP, print_blank
+at OUTDO
        +print_character
        +keywords
        +do_del
        +do_clear
        +fn_str
+at FRMNUM
        +evaluate_number
+at FRMEVL
        +evaluate
        +visit_entry
        +statement_table
+entry PARCHK, evaluate_in_brackets
+at CHKCLS
        +require
        +do_trace
+at SYNERR
        +syntax_error
        +require_array
        +finish_number
        +power
        +fn_cos
+entry PTRGET, find_variable
        +exp_series
+entry BASIC, cold_start
+entry BASIC2, ready
        +load_fac
        +do_print
+at ISLETC
        +is_letter
        +remove_lines
        +release_string
+entry AYINT, to_integer
        +store_line
        +tokenise
+at IQERR
        +illegal_quantity
        +next_digit
        +begin_statement
        +relation
        +call_function
        +do_new
        +fn_left
+entry GIVAYF, float_word
        +readdress
+entry SNGFLT, float_y
        +do_for
        +step
+at STRSPA
        +allocate_string
        +read_fn_name
        +first_keyword
+entry PUTNEW, make_temporary
        +do_stop
+entry GETSPA, allocate_string
        +push_number
        +do_read
+at GARBAG
        +collect_garbage
        +normalise
        +compare
        +make_array
        +fn_val
+entry FRESTR, release_string
+entry FREFAC, release
        !source "roms/apple2/startup.s"
+at GTBYTC
        +evaluate_byte
        +find_simple
+entry GETNUM, evaluate_address_and_byte
+entry COMBYTE, evaluate_comma_and_byte
+entry GETADR, to_address
        +do_goto
        +read_sign
+at FADDH
        +add_half
+at FSUB
        +subtract
        +read_answer
+at FADD
        +add_memory
        +add_mantissas
        +measure_statement
+at ZERO
        +zero_fac
        +find_element
        +do_input
        +operation_table
+entry LOG, fn_log
        +odd_polynomial
+at FMULT
        +multiply_memory
        +do_speed
+entry CONUPK, load_arg
        +find_item
+at MUL10
        +times_ten
        +type_mismatch
+at TEN
        +ten
+entry DIV10, divide_by_ten
        +do_scale
+entry DIV, divide_arg
+at FDIV
        +divide_memory
        +fill_page
+entry MOVFM, load_fac
        +log_series
        +fn_len
+entry MOVMF, store_fac
        +select_hires_row
+at MOVFA
        +copy_from_arg
+at MOVAF
        +copy_to_arg
        +to_subscript
+entry FSIGN, sign_of_fac
        +require_program
+entry SGN, fn_sgn
+entry FLOAT, float_signed_byte
        +subtract_mantissas
+at FABS
        +absolute
+entry FCOMP, compare_memory
        +check_room
+at QINT
        +to_long
        +add_to_strings
+at INT
        +floor
        +point_before_input
+at FIN
        +read_number
        +take_line
+at FINLOG
        +add_byte
        +fn_rnd
+entry LINPRT, print_word
        +do_pr
+entry PRNTFAC, print_number
+at FOUT
        +format_number
        +visit_descriptors
        +log2
        +arctangent_series
+entry SQR, fn_sqr
        +add_one
+entry FPWRT, power
        +do_list
+at NEGOP
        +negate
        +compare_strings
+at EXP
        +fn_exp
        +copy_text
        +find_variable
+entry RANDOM, fn_rnd
+entry RANDOM1, next_random
        +do_himem
+entry COS, fn_cos
+entry SIN, fn_sin
        +do_get
+at TAN
        +fn_tan
        +do_dim
+at TWO_PI
        +two_pi
        +first_extent
+at ATN
        +fn_atn
        +error_texts
        +call_fn
        +sine_series
        +follow_vector
+at NORMAL
        +do_normal
        +match_keyword
        +read_name
+entry UNWIND, unwind_and_run
        +store_fac
        +do_draw
+at GR
        +do_gr
+at SETTEXT
        +do_text
        +bad_item
+at HGR2
        +do_hgr2
        +do_onerr
+at HPOSN
        +position
        +read_visited
+at HPLOT
        +plot_at
+entry STEP_LEFT, step_left
        +lower_pointer
+entry COLOUR_SHIFT, shift_colour
        +check_stack
+entry STEP_RIGHT, step_right
        +shift_right
        +read_range
+entry STEP_UP, step_up
        +double
+entry STEP_DOWN, step_down
        +do_return
+entry HLINRL, line_by
        +do_color
+at HGLIN
        +line_to
        +round
        +open_gap
+at COSINES
        +cosines
+at HFIND
        +locate_cursor
        +do_run
+at DRAW
        +draw_shape
        +fn_sgn
        +do_htab
+at XDRAW
        +invert_shape
        +do_hplot
        +read_variable
+at HFNS
        +read_point
        +fn_peek
+at HCOLOR
        +do_hcolor
        +index_array
        +trace_line
        +read_literal
+entry GETARYPT, require_array
        +do_on
+at PLOT
