; Where each part lies in $D000-$F7FF. The entry points are fixed, and the parts, which are
; macros, fill the gaps between them. A part that starts with +here, or that follows +at, must
; stay where it is; any other may move to any gap that holds it. What is left of a gap slides
; to a BRK, whose message names --rom.

; An entry point that leads to a routine elsewhere.
!macro entry .address, .routine {
        +at .address
        jmp .routine
}

        +negate_mantissa
        +divide_by_ten
        +fraction
        +past_arrays
        +skip_statement
        +measure_line
        +push_number
        +find_loop
        +read_sign
        +require_program
        +evaluate_address_and_byte
        +fn_fre
        +read_visited
        +readdress
        +line_by
        +follow_link
        +do_call
        +fn_cos
        +fn_pos
        +do_vtab
        +do_pr
        +print_marked
        +name_entry
        +do_let
        !source "roms/apple2/monitor.s"
+at BLTU
        +grow_and_move
        +read_fn_name
+entry REASON, check_room
        +read_exponent
+at ERROR
        +raise_error
+at READY
        +ready
        +call_fn
        +release_string
+entry RELINK, relink
        +do_cont
        +first_keyword
+at INLIN
        +read_reply
        +do_rot
+entry PARSE, tokenise
        +fn_log
+entry RUN, run_program
        +visit_descriptors
        +store_line
+at FNDLIN
        +find_line
+entry SCRTCH, new_program
        +do_wait
+entry SETPTRS, rewind_and_clear
+entry CLEARC, clear
        +accept
        +fn_pdl
+entry STKINI, empty_stack
        +to_subscript
+entry STXTPT, rewind
        +compare
        +visit_entry
        +do_print
        +read_name
+at NEWSTT
        +next_statement
        +next_digit
+at RESTOR
        +do_restore
        +do_poke
+at DISK_ERROR
        +disk_error
        +remove_lines
        +power
+entry GOTO, do_goto
+entry GOTO1, go_to_line
        +link_lines
        +print_line_number
+entry DATA, skip_statement
+at ADDON
        +add_to_word
        +print_spaces
+entry LEAVE_MONITOR, leave_statement
        +try_trap
        +operate
+at LINGET
        +read_line_number
+entry LET, do_let
        +read_item
+at SAVD
        +assign_string
        +load_fac
        +take_line
+entry CRDO, print_return
        +read_literal
+entry STROUT, print_text
+at STRPRT
        +print_string
        +reserve_string
+entry OUTSP, print_blank
+at OUTDO
        +print_character
        +store_fac
        +open_gap
        +do_resume
        +keywords
        +read_range
+at FRMNUM
        +evaluate_number
+at FRMEVL
        +evaluate
        +step
        +do_plot
+entry PARCHK, evaluate_in_brackets
+at CHKCLS
        +require
        +do_scale
+at SYNERR
        +syntax_error
        +find_element
        +trace_shape
        +match_keyword
+entry PTRGET, find_variable
        +exp_series
+entry BASIC, cold_start
+entry BASIC2, ready
        +copy_text
        +tokenise
+at ISLETC
        +is_letter
        +normalise
        +do_input
+entry AYINT, to_integer
        +arctangent_series
        +list_line
+at IQERR
        +illegal_quantity
        +error_texts
        +begin_statement
        +find_simple
+entry GIVAYF, float_word
        +require_character
+entry SNGFLT, float_y
        +trace_line
        +log2
        +do_draw
+at STRSPA
        +allocate_string
        +round
        +cursor_row
+entry PUTNEW, make_temporary
        +select_hires_row
+entry GETSPA, allocate_string
        +go_to_frame
        +log_series
+at GARBAG
        +collect_garbage
        +shift_right
        +relation
        +do_def
        +pack_windows
        +fn_val
        !source "roms/apple2/tool_calls.s"
+entry FRESTR, release_string
+entry FREFAC, release
        !source "roms/apple2/startup.s"
+at GTBYTC
        +evaluate_byte
        +finish_number
+entry GETNUM, evaluate_address_and_byte
+entry COMBYTE, evaluate_comma_and_byte
+entry GETADR, to_address
        +fn_sqr
        +concatenate
+at FADDH
        +add_half
+at FSUB
        +subtract
        +read_answer
+at FADD
        +add_memory
        +subtract_mantissas
        +measure_statement
+at ZERO
        +zero_fac
        +index_array
        +do_next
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
        +do_trace
+entry DIV, divide_arg
+at FDIV
        +divide_memory
        +fill_page
+entry MOVFM, load_fac
        +do_read
        +do_del
+entry MOVMF, store_fac
        +do_stop
+at MOVFA
        +copy_from_arg
+at MOVAF
        +copy_to_arg
        +evaluate_address
+entry FSIGN, sign_of_fac
        +free_memory
+entry SGN, fn_sgn
+entry FLOAT, float_signed_byte
        +fn_str
+at FABS
        +absolute
+entry FCOMP, compare_memory
        +do_if
+at QINT
        +to_long
        +add_to_strings
+at INT
        +floor
        +point_before_input
+at FIN
        +read_number
        +find_variable
+at FINLOG
        +add_byte
        +fn_rnd
+entry LINPRT, print_word
        +do_color
+entry PRNTFAC, print_number
+at FOUT
        +format_number
        +make_array
        +statement_table
+entry SQR, fn_sqr
        +do_in
+entry FPWRT, power
        +do_list
+at NEGOP
        +negate
        +compare_strings
+at EXP
        +fn_exp
        +do_goto
        +follow_vector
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
        +add_mantissas
        +offset_in_bytes
        +require_array
        +check_room
        +constants
        +do_clear
        +fn_left
+at NORMAL
        +do_normal
        +scale_to_digits
        +read_operand
+entry UNWIND, unwind_and_run
        +call_function
        +do_new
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
        +shift_colour
+at HPLOT
        +plot_at
+entry STEP_LEFT, step_left
        +do_run
+entry COLOUR_SHIFT, shift_colour
        +check_stack
+entry STEP_RIGHT, step_right
        +read_operator
        +do_hplot
+entry STEP_UP, step_up
        +double
+entry STEP_DOWN, step_down
        +do_return
+entry HLINRL, line_by
        +add_one
+at HGLIN
        +line_to
        +next_field
        +fn_len
+at COSINES
        +cosines
+at HFIND
        +locate_cursor
        +lower_pointer
+at DRAW
        +draw_shape
        +fn_sgn
        +do_htab
+at XDRAW
        +invert_shape
        +sine_series
        +read_variable
+at HFNS
        +read_point
        +fn_peek
+at HCOLOR
        +do_hcolor
        +do_for
        +cold_start
+entry GETARYPT, require_array
        +do_on
+at PLOT
