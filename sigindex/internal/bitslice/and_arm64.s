//go:build !purego

#include "textflag.h"

// V0 to V3 hold a 64-byte line. R0 is dst, R1 is src, R2 the end, R3 the offset, and R8 to R15 the slices.

#define AND_SLICE(slice) \
	ADD  R3, slice, R4; \
	VLD1 (R4), [V4.B16, V5.B16, V6.B16, V7.B16]; \
	VAND V4.B16, V0.B16, V0.B16; \
	VAND V5.B16, V1.B16, V1.B16; \
	VAND V6.B16, V2.B16, V2.B16; \
	VAND V7.B16, V3.B16, V3.B16

// FOLD_LINE sets V4 to the OR of the line's quarters, and FOLD sets R4 to the OR of a vector's halves.
#define FOLD_LINE \
	VORR V1.B16, V0.B16, V4.B16; \
	VORR V3.B16, V2.B16, V5.B16; \
	VORR V5.B16, V4.B16, V4.B16

#define FOLD(vector) \
	VMOV vector.D[0], R4; \
	VMOV vector.D[1], R5; \
	ORR  R5, R4

// func andNEON(dst, src []uint64, p *pass) bool
TEXT ·andNEON(SB), NOSPLIT, $0-57
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R2
	MOVD src_base+24(FP), R1
	MOVD p+48(FP), R4
	MOVD 0(R4), R8
	MOVD 24(R4), R9
	MOVD 48(R4), R10
	MOVD 72(R4), R11
	MOVD 96(R4), R12
	MOVD 120(R4), R13
	MOVD 144(R4), R14
	MOVD 168(R4), R15
	LSL  $3, R2
	MOVD $0, R3
	VEOR V16.B16, V16.B16, V16.B16 // the OR of all that is left
	B    test

line:
	VLD1.P 64(R1), [V0.B16, V1.B16, V2.B16, V3.B16]
	FOLD_LINE
	FOLD(V4)
	CBZ    R4, next
	AND_SLICE(R8)
	AND_SLICE(R9)
	AND_SLICE(R10)
	AND_SLICE(R11)
	AND_SLICE(R12)
	AND_SLICE(R13)
	AND_SLICE(R14)
	AND_SLICE(R15)
	ADD    R3, R0, R4
	VST1   [V0.B16, V1.B16, V2.B16, V3.B16], (R4)
	FOLD_LINE
	VORR   V4.B16, V16.B16, V16.B16

next:
	ADD $64, R3

test:
	CMP  R2, R3
	BLO  line
	FOLD(V16)
	CMP  $0, R4
	CSET NE, R4
	MOVB R4, ret+56(FP)
	RET
