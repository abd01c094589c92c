//go:build !purego

#include "textflag.h"

// The two kernels are twins: they differ only in holding a 64-byte line in two
// registers or in one. DI is dst, SI is src, AX the offset and CX the end.

// SLICES loads the addresses of the eight slices of the pass at DX.
#define SLICES \
	MOVQ 0(DX), R8    \
	MOVQ 24(DX), R9   \
	MOVQ 48(DX), R10  \
	MOVQ 72(DX), R11  \
	MOVQ 96(DX), R12  \
	MOVQ 120(DX), R13 \
	MOVQ 144(DX), BX  \
	MOVQ 168(DX), DX

#define EACH_SLICE(AND) \
	AND(R8)  \
	AND(R9)  \
	AND(R10) \
	AND(R11) \
	AND(R12) \
	AND(R13) \
	AND(BX)  \
	AND(DX)

#define AND256(slice) \
	VPAND (slice)(AX*1), Y0, Y0 \
	VPAND 32(slice)(AX*1), Y1, Y1

#define AND512(slice) \
	VPANDQ (slice)(AX*1), Z0, Z0

// func andAVX2(dst, src []uint64, p *pass) bool
TEXT ·andAVX2(SB), NOSPLIT, $0-57
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ src_base+24(FP), SI
	MOVQ p+48(FP), DX
	SLICES
	SHLQ  $3, CX
	XORQ  AX, AX
	VPXOR Y3, Y3, Y3
	JMP   test

line:
	VMOVDQU (SI)(AX*1), Y0
	VMOVDQU 32(SI)(AX*1), Y1
	VPOR    Y0, Y1, Y2
	VPTEST  Y2, Y2
	JZ      next
	EACH_SLICE(AND256)
	VMOVDQU Y0, (DI)(AX*1)
	VMOVDQU Y1, 32(DI)(AX*1)
	VPOR    Y0, Y3, Y3
	VPOR    Y1, Y3, Y3

next:
	ADDQ $64, AX

test:
	CMPQ   AX, CX
	JB     line
	VPTEST Y3, Y3
	SETNE  ret+56(FP)
	VZEROUPPER
	RET

// func andAVX512(dst, src []uint64, p *pass) bool
TEXT ·andAVX512(SB), NOSPLIT, $0-57
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ src_base+24(FP), SI
	MOVQ p+48(FP), DX
	SLICES
	SHLQ   $3, CX
	XORQ   AX, AX
	VPXORQ Z3, Z3, Z3
	JMP    test

line:
	VMOVDQU64 (SI)(AX*1), Z0
	VPTESTMQ  Z0, Z0, K1
	KORTESTW  K1, K1
	JZ        next
	EACH_SLICE(AND512)
	VMOVDQU64 Z0, (DI)(AX*1)
	VPORQ     Z0, Z3, Z3

next:
	ADDQ $64, AX

test:
	CMPQ     AX, CX
	JB       line
	VPTESTMQ Z3, Z3, K1
	KORTESTW K1, K1
	SETNE    ret+56(FP)
	VZEROUPPER
	RET
