//go:build !purego

#include "textflag.h"

// NEON counts the bits of each byte. The counts of four words are added up at a time, and then those of the rest.
//
// func overlapsNEON(counts []uint32, rows, query []uint64)
TEXT ·overlapsNEON(SB), NOSPLIT, $0-72
	MOVD counts_base+0(FP), R0
	MOVD counts_len+8(FP), R1
	MOVD rows_base+24(FP), R2
	MOVD query_base+48(FP), R3
	MOVD query_len+56(FP), R4

row:
	VEOR V5.B16, V5.B16, V5.B16 // the count
	MOVD R3, R5
	LSR  $2, R4, R6
	AND  $3, R4, R7
	CBZ  R6, rest

fourWords:
	VLD1.P  32(R2), [V0.B16, V1.B16]
	VLD1.P  32(R5), [V2.B16, V3.B16]
	VAND    V2.B16, V0.B16, V0.B16
	VAND    V3.B16, V1.B16, V1.B16
	VCNT    V0.B16, V0.B16
	VCNT    V1.B16, V1.B16
	VADD    V1.B16, V0.B16, V0.B16
	VUADDLV V0.B16, V0
	VADD    V0, V5
	SUB     $1, R6
	CBNZ    R6, fourWords

rest:
	CBZ R7, next

word:
	VLD1.P  8(R2), [V0.B8]
	VLD1.P  8(R5), [V2.B8]
	VAND    V2.B8, V0.B8, V0.B8
	VCNT    V0.B8, V0.B8
	VUADDLV V0.B8, V0
	VADD    V0, V5
	SUB     $1, R7
	CBNZ    R7, word

next:
	FMOVS.P F5, 4(R0)
	SUB     $1, R1
	CBNZ    R1, row
	RET
