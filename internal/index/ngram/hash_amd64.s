//go:build !purego

#include "textflag.h"

// The places of the bytes of eight consecutive n-grams.
DATA grams<>+0(SB)/8, $0x0403020103020100
DATA grams<>+8(SB)/8, $0x0605040305040302
DATA grams<>+16(SB)/8, $0x0807060507060504
DATA grams<>+24(SB)/8, $0x0a09080709080706
GLOBL grams<>(SB), RODATA, $32

#define BROADCAST(value, to) \
	MOVL         $value, AX \
	VMOVD        AX, X0     \
	VPBROADCASTD X0, to

#define MARK(offset) \
	MOVL offset(SP), AX \
	MOVB $1, (DI)(AX*1)

// func markAVX2(marks *[1 << hashBits]byte, text []byte)
TEXT ·markAVX2(SB), NOSPLIT, $32-32
	MOVQ    marks+0(FP), DI
	MOVQ    text_base+8(FP), SI
	MOVQ    text_len+16(FP), CX
	BROADCAST(0x0a0a0a0a, Y8)
	BROADCAST(0x20202020, Y9)
	BROADCAST(0x9E3779B9, Y10)
	BROADCAST(0x7F4A7C15, Y11)
	VMOVDQU grams<>(SB), Y12
	VPXOR   Y13, Y13, Y13

loop:
	VBROADCASTI128 (SI), Y0
	VPSHUFB        Y12, Y0, Y0
	VPCMPEQB       Y8, Y0, Y1
	VPCMPEQD       Y13, Y1, Y1 // the n-grams without a line end
	VPOR           Y9, Y0, Y0
	VPAND          Y1, Y0, Y0

	// The high half of the product: by the low half of the factor, for the even and the odd n-grams, then by the high.
	VPSRLQ   $32, Y0, Y2
	VPMULUDQ Y11, Y0, Y1
	VPMULUDQ Y11, Y2, Y2
	VPSRLQ   $32, Y1, Y1
	VPBLENDD $0xaa, Y2, Y1, Y1
	VPMULLD  Y10, Y0, Y0
	VPADDD   Y1, Y0, Y0
	VPSRLD   $15, Y0, Y0

	VMOVDQU Y0, (SP)
	MARK(0)
	MARK(4)
	MARK(8)
	MARK(12)
	MARK(16)
	MARK(20)
	MARK(24)
	MARK(28)
	ADDQ    $8, SI
	SUBQ    $8, CX
	JG      loop
	VZEROUPPER
	RET
