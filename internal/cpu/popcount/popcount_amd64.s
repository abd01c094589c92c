//go:build !purego

#include "textflag.h"

// The number of bits set in each of the values 0 to 15.
DATA nibbleCounts<>+0(SB)/8, $0x0302020102010100
DATA nibbleCounts<>+8(SB)/8, $0x0403030203020201
GLOBL nibbleCounts<>(SB), RODATA|NOPTR, $16

// AVX2 has no popcount, so each half of a byte is looked up with a shuffle.
//
// func overlapsAVX2(counts []uint32, rows, query []uint64)
TEXT ·overlapsAVX2(SB), NOSPLIT, $0-72
	MOVQ counts_base+0(FP), DI
	MOVQ counts_len+8(FP), CX
	MOVQ rows_base+24(FP), SI
	MOVQ query_base+48(FP), BX
	MOVQ query_len+56(FP), R8
	SHLQ $3, R8                  // bytes in a row
	MOVQ R8, R9
	ANDQ $-32, R9                // bytes in its whole vectors
	VBROADCASTI128 nibbleCounts<>(SB), Y7
	MOVL $0x0f, AX
	VMOVD AX, X6
	VPBROADCASTB X6, Y6
	VPXOR Y5, Y5, Y5

row:
	VPXOR Y0, Y0, Y0
	XORL DX, DX
	TESTQ R9, R9
	JZ sum

vector:
	VMOVDQU (SI)(DX*1), Y1
	VPAND (BX)(DX*1), Y1, Y1
	VPSRLW $4, Y1, Y2
	VPAND Y6, Y1, Y1
	VPAND Y6, Y2, Y2
	VPSHUFB Y1, Y7, Y1
	VPSHUFB Y2, Y7, Y2
	VPADDB Y1, Y2, Y1
	VPSADBW Y5, Y1, Y1
	VPADDQ Y1, Y0, Y0
	ADDQ $32, DX
	CMPQ DX, R9
	JB vector

sum:
	VEXTRACTI128 $1, Y0, X1
	VPADDQ X1, X0, X0
	VPSHUFD $0x4e, X0, X1
	VPADDQ X1, X0, X0
	VMOVQ X0, AX
	CMPQ DX, R8
	JAE next

word:
	MOVQ (SI)(DX*1), R10
	ANDQ (BX)(DX*1), R10
	POPCNTQ R10, R10
	ADDQ R10, AX
	ADDQ $8, DX
	CMPQ DX, R8
	JB word

next:
	MOVL AX, (DI)
	ADDQ $4, DI
	ADDQ R8, SI
	DECQ CX
	JNZ row
	VZEROUPPER
	RET
