; Where each part lies in $D000-$F7FF. The entry points are fixed, and the parts, which are
; macros, fill the gaps between them. A part that starts with +here, or that follows +at, must
; stay where it is; any other may move to any gap that holds it. What is left of a gap slides
; to a BRK, whose message names --rom.

; An entry point that leads to a routine elsewhere.
!macro entry .address, .routine {
        +at .address
        jmp .routine
}

        +add_mantissas
        +shift_right
        +fraction
        +open_gap
        +past_arrays
        +skip_statement
        +measure_line
        +push_number
        +check_stack
        +do_resume
        +operate
        +require_character
        +fn_fre
        +read_visited
        +shift_colour
        +line_by
        +do_read
        +follow_link
        +add_one
        +exp_series
        +fn_sqr
        +fn_pos
        +do_vtab
        +reserve_string
        +print_marked
        +name_entry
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
        +find_simple
+entry RELINK, relink
        +measure_statement
        +do_del
+at INLIN
        +read_reply
        +do_trace
+entry PARSE, tokenise
        +fn_log
+entry RUN, run_program
        +offset_in_bytes
        +trace_shape
+at FNDLIN
        +find_line
+entry SCRTCH, new_program
        +do_wait
+entry SETPTRS, rewind_and_clear
+entry CLEARC, clear
        +fn_pdl
        +do_speed
+entry STKINI, empty_stack
        +evaluate_address
+entry STXTPT, rewind
        +error_texts
        +do_input
+at NEWSTT
        +next_statement
        +find_loop
+at RESTOR
        +do_restore
        +point_before_input
+at DISK_ERROR
        +disk_error
        +scale_to_digits
        +visit_descriptors
+entry GOTO, do_goto
+entry GOTO1, go_to_line
        +store_line
+entry DATA, skip_statement
+at ADDON
        +add_to_word
        +print_spaces
+entry LEAVE_MONITOR, leave_statement
        +sine_series
        +do_new
+at LINGET
        +read_line_number
+entry LET, do_let
        +do_goto
+at SAVD
        +assign_string
        +find_variable
        +read_variable
+entry CRDO, print_return
        +release_string
+entry STROUT, print_text
+at STRPRT
        +print_string
        +do_call
+entry OUTSP, print_blank
+at OUTDO
        +print_character
        +begin_statement
        +cursor_row
        +keywords
        +constants
+at FRMNUM
        +evaluate_number
+at FRMEVL
        +evaluate
        +make_array
        +cold_start
+entry PARCHK, evaluate_in_brackets
+at CHKCLS
        +require
        +do_scale
+at SYNERR
        +syntax_error
        +statement_table
        +fn_val
        +match_keyword
+entry PTRGET, find_variable
        +log_series
+entry BASIC, cold_start
+entry BASIC2, ready
        +copy_text
        +tokenise
+at ISLETC
        +is_letter
        +normalise
        +do_get
+entry AYINT, to_integer
        +call_function
        +trace_line
+at IQERR
        +illegal_quantity
        +do_if
        +step
        +do_plot
        +do_let
+entry GIVAYF, float_word
        +readdress
+entry SNGFLT, float_y
        +index_array
        +log2
        +fn_cos
+at STRSPA
        +allocate_string
        +concatenate
        +first_keyword
+entry PUTNEW, make_temporary
        +select_hires_row
+entry GETSPA, allocate_string
        +go_to_frame
        +do_cont
+at GARBAG
        +collect_garbage
        +compare
        +read_operand
        +do_def
        +visit_entry
+entry FRESTR, release_string
+entry FREFAC, release
        !source "roms/apple2/startup.s"
+at GTBYTC
        +evaluate_byte
        +pack_windows
+entry GETNUM, evaluate_address_and_byte
+entry COMBYTE, evaluate_comma_and_byte
+entry GETADR, to_address
        +read_sign
        +read_item
+at FADDH
        +add_half
+at FSUB
        +subtract
        +read_answer
+at FADD
        +add_memory
        +round
        +subtract_mantissas
+at ZERO
        +zero_fac
        +finish_number
        +read_literal
        +fn_left
+entry LOG, fn_log
        +odd_polynomial
+at FMULT
        +multiply_memory
        +require_program
+entry CONUPK, load_arg
        +find_item
+at MUL10
        +times_ten
        +type_mismatch
+at TEN
        +ten
+entry DIV10, divide_by_ten
        +do_rot
+entry DIV, divide_arg
+at FDIV
        +divide_memory
        +do_on
+entry MOVFM, load_fac
        +negate_mantissa
        +read_range
+entry MOVMF, store_fac
        +do_stop
+at MOVFA
        +copy_from_arg
+at MOVAF
        +copy_to_arg
        +to_subscript
+entry FSIGN, sign_of_fac
        +free_memory
+entry SGN, fn_sgn
+entry FLOAT, float_signed_byte
        +fn_str
+at FABS
        +absolute
+entry FCOMP, compare_memory
        +arctangent_series
+at QINT
        +to_long
        +add_to_strings
+at INT
        +floor
        +do_poke
+at FIN
        +read_number
        +take_line
+at FINLOG
        +add_byte
        +fn_rnd
+entry LINPRT, print_word
        +do_color
+entry PRNTFAC, print_number
+at FOUT
        +format_number
        +do_next
        +remove_lines
        +list_line
+entry SQR, fn_sqr
        +do_pr
+entry FPWRT, power
        +do_list
+at NEGOP
        +negate
        +compare_strings
+at EXP
        +fn_exp
        +try_trap
        +bad_item
+entry RANDOM, fn_rnd
+entry RANDOM1, next_random
        +do_himem
+entry COS, fn_cos
+entry SIN, fn_sin
        +operation_table
+at TAN
        +fn_tan
        +do_dim
+at TWO_PI
        +two_pi
        +link_lines
+at ATN
        +fn_atn
        +load_fac
        +store_fac
        +check_room
        +relation
        +follow_vector
        +do_draw
        +do_clear
        !source "roms/apple2/tool_calls.s"
+at NORMAL
        +do_normal
        +find_element
        +do_print
+entry UNWIND, unwind_and_run
        +next_digit
        +read_name
+at GR
        +do_gr
+at SETTEXT
        +do_text
        +require_array
+at HGR2
        +do_hgr2
        +do_onerr
+at HPOSN
        +position
        +divide_by_ten
+at HPLOT
        +plot_at
+entry STEP_LEFT, step_left
        +lower_pointer
+entry COLOUR_SHIFT, shift_colour
        +evaluate_address_and_byte
+entry STEP_RIGHT, step_right
        +do_hplot
        +print_line_number
+entry STEP_UP, step_up
        +double
+entry STEP_DOWN, step_down
        +read_operator
+entry HLINRL, line_by
        +do_in
+at HGLIN
        +line_to
        +next_field
        +fn_len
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
        +first_extent
        +do_return
+at HFNS
        +read_point
        +fn_peek
+at HCOLOR
        +do_hcolor
        +do_for
        +power
+entry GETARYPT, require_array
        +fill_page
+at PLOT
