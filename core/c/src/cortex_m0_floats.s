@ Sums, products and quotients of floats for the Cortex-M0, with the bits that an FPU gives.
@
@ They take the place of the compiler's routines, in which a station spends nearly all its time. Those
@ serve every case in one general way. These take the usual case in under half the instructions, and pass
@ very large and very small numbers, infinities and NaNs on to them. All round to the nearest, and ties to even.
@
@ A float's "head" is its sign and its exponent. Adding a significand with its leading one to a head raises
@ the exponent by one, and so does a carry from rounding.

    .syntax unified
    .thumb

    .macro routine name
    .global \name
    .type \name, %function
    .thumb_func
\name:
    .endm

    .pushsection .text.cortex_m0_sum, "ax", %progbits
    .p2align 1
routine __aeabi_fsub
    movs r2, #1
    lsls r2, r2, #31
    eors r1, r2
routine __aeabi_fadd
    lsls r2, r0, #1
    lsls r3, r1, #1
    cmp r2, r3
    bcs .Lordered
    movs r2, r0
    movs r0, r1
    movs r1, r2
    movs r2, r3
    lsls r3, r1, #1
.Lordered:                      @ r0 is the larger in size.
    lsrs r2, r2, #24
    lsrs r3, r3, #24
    subs r3, r2, r3
    cmp r3, #25
    bhi .Lnegligible
    push {r4, lr}
    subs r2, #32                @ From exponent 32 to 253, no result is subnormal or infinite.
    cmp r2, #222
    bcs .Lgeneral_sum
    lsls r2, r1, #9
    adds r2, #1
    movs r4, #1
    rors r2, r4
    lsrs r4, r2, #8             @ The smaller one's significand.
    movs r2, r4
    lsrs r2, r3                 @ Its whole units in the larger one's last place,
    rsbs r3, r3, #0
    adds r3, #32
    lsls r4, r3                 @ and the fraction of a unit.
    eors r1, r0
    bmi .Lsubtract
    adds r0, r0, r2
    subs r1, r0, r2
    eors r1, r0
    lsrs r1, r1, #23
    bne .Lcarried
.Lround:                        @ r0 is the result, r4 the fraction beyond it, and r1 is zero.
    lsls r4, r4, #1
    beq .Lwhole_or_half
    adcs r0, r1
    pop {r4, pc}
.Lwhole_or_half:
    bcc .Lsummed
    adds r0, #1
    lsrs r0, r0, #1
    lsls r0, r0, #1
.Lsummed:
    pop {r4, pc}
.Lnegligible:
    bx lr
.Lcarried:                      @ The exponent has risen, so the last place has doubled.
    lsls r1, r0, #31
    lsrs r4, r4, #1
    orrs r4, r1
    subs r1, r0, r2
    lsrs r1, r1, #23
    subs r1, #1
    lsls r2, r1, #23
    subs r0, r0, r2             @ The sum of the significands.
    lsrs r0, r0, #1
    adds r1, #1
    lsls r1, r1, #23
    adds r0, r0, r1
    movs r1, #0
    b .Lround
.Lsubtract:
    movs r3, r0
    rsbs r4, r4, #0
    sbcs r0, r2
    movs r1, r0
    eors r1, r3
    lsrs r1, r1, #23
    beq .Lround
    lsrs r1, r3, #23            @ Leading digits have cancelled.
    movs r3, #1
    lsls r3, r3, #23
    subs r1, #1
    lsls r1, r1, #23
    subs r0, r0, r1             @ What is left of the significand.
    movs r2, r0
    orrs r2, r4
    beq .Lsummed
.Lshift:
    subs r1, r1, r3
    adds r4, r4, r4
    adcs r0, r0
    cmp r0, r3
    bcc .Lshift
    adds r0, r0, r1
    movs r1, #0
    b .Lround
.Lgeneral_sum:
    lsls r2, r0, #1             @ Zeros are common. Their sum is negative only if both are.
    bne .Lunusual_sum
    ands r0, r1
    pop {r4, pc}
.Lunusual_sum:
    bl __addsf3
    pop {r4, pc}
    .popsection

    .pushsection .text.cortex_m0_product, "ax", %progbits
    .p2align 1
routine __aeabi_fmul
    push {r4, r5, r6, lr}
    lsrs r2, r0, #23
    lsrs r3, r1, #23
    subs r2, #64
    subs r3, #64
    adds r4, r2, r3             @ The head of a product below 2, less one.
    orrs r2, r3
    lsls r2, r2, #25            @ Both exponents must be from 64 to 191,
    bcs .Lgeneral_product
    uxtb r2, r4
    cmp r2, #251                @ and the product finite.
    bhi .Lgeneral_product
    movs r5, #1
    lsls r5, r5, #31
    lsls r2, r0, #8
    orrs r2, r5
    lsrs r2, r2, #16            @ The upper 16 bits of one significand,
    lsls r3, r1, #8
    orrs r3, r5
    lsrs r3, r3, #8             @ and all 24 of the other.
    uxtb r5, r0
    muls r5, r3, r5
    lsrs r5, r5, #8
    lsrs r3, r3, #8
    muls r3, r2, r3
    uxtb r6, r1
    muls r2, r6, r2
    adds r2, r2, r5
    lsrs r2, r2, #8
    adds r2, r2, r3             @ The upper 32 of the product's 48 bits.
    bpl .Lbelow_two
    adds r4, #1
.Lnormal:
    lsls r4, r4, #23
    lsls r3, r2, #25
    beq .Lmay_tie
.Lnearest:
    lsrs r0, r2, #8
    adcs r0, r4
    pop {r4, r5, r6, pc}
.Lbelow_two:
    lsls r2, r2, #1
    b .Lnormal
.Lmay_tie:
    bcc .Lnearest
    muls r0, r1, r0
    lsls r0, r0, #16            @ The product's lower 16 bits.
    bne .Lnearest
    lsrs r0, r2, #9
    adcs r0, r3
    lsls r0, r0, #1
    adds r0, r0, r4
    pop {r4, r5, r6, pc}
.Lgeneral_product:
    lsls r2, r0, #1             @ Zeros are common, and one times a finite number is zero.
    lsls r3, r1, #1
    beq .Lby_zero
    cmp r2, #0
    bne .Lunusual_product
.Lby_zero:
    orrs r2, r3
    asrs r2, r2, #24
    adds r2, #1
    beq .Lunusual_product
    eors r0, r1
    lsrs r0, r0, #31
    lsls r0, r0, #31
    pop {r4, r5, r6, pc}
.Lunusual_product:
    bl __mulsf3
    pop {r4, r5, r6, pc}
    .popsection

    .pushsection .text.cortex_m0_quotient, "ax", %progbits
    .p2align 1
.Lgeneral_quotient:
    bl __divsf3
    pop {r4, pc}
routine __aeabi_fdiv
    push {r4, lr}
    lsrs r2, r0, #23
    lsrs r3, r1, #23
    subs r2, #64
    subs r3, #64
    subs r4, r2, r3
    adds r4, #126               @ The head of a quotient from 1 on, less one.
    orrs r2, r3
    lsls r2, r2, #25
    bcs .Lgeneral_quotient
    uxtb r2, r4
    subs r2, #1
    cmp r2, #251
    bhi .Lgeneral_quotient
    movs r3, #1
    lsls r3, r3, #31
    lsls r0, r0, #8
    orrs r0, r3
    lsrs r0, r0, #8
    lsls r1, r1, #8
    orrs r1, r3
    lsrs r1, r1, #8
    cmp r0, r1
    bcs .Ldivide
    lsls r0, r0, #1
    subs r4, #1
.Ldivide:                       @ The quotient to one bit beyond the last. It is never a tie.
    mov r12, r4
    lsrs r2, r1, #8
    adds r2, #1                 @ The divisor's upper 16 bits, rounded up.
    movs r3, #187
    lsls r3, r3, #9
    subs r3, r3, r2             @ 2^31 over that, within 9%. Newton's method leaves it under 2^-12 too low.
    .rept 2
    movs r4, r2
    muls r4, r3, r4
    rsbs r4, r4, #0
    lsrs r4, r4, #16
    muls r3, r4, r3
    lsrs r3, r3, #15
    .endr
    lsrs r2, r0, #9
    muls r2, r3, r2
    lsrs r2, r2, #18            @ The first 13 bits, which may be a little too low,
    movs r4, r2
    muls r4, r1, r4
    lsls r0, r0, #12
    subs r0, r0, r4             @ and their exact remainder.
    lsrs r4, r0, #10
    muls r4, r3, r4
    lsrs r4, r4, #17            @ The same for the other 12.
    lsls r2, r2, #12
    adds r2, r2, r4
    muls r4, r1, r4
    lsls r0, r0, #12
    subs r0, r0, r4
    subs r2, #1
.Lmake_up:
    adds r2, #1
    subs r0, r0, r1
    bcs .Lmake_up
    mov r4, r12
    lsls r4, r4, #23
    lsrs r0, r2, #1
    adcs r0, r4
    pop {r4, pc}
    .popsection
