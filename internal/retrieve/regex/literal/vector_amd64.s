//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// With the finder in DI and the text in SI, point R8 to R11 at the text plus each offset, and DI at the tables.
#define PROBES \
	MOVQ vectorFinder_offsets+0(DI), R8; \
	MOVQ vectorFinder_offsets+8(DI), R9; \
	MOVQ vectorFinder_offsets+16(DI), R10; \
	MOVQ vectorFinder_offsets+24(DI), R11; \
	ADDQ SI, R8; \
	ADDQ SI, R9; \
	ADDQ SI, R10; \
	ADDQ SI, R11; \
	ADDQ $vectorFinder_tables, DI

// Fill with ones the bytes of out where the text, with the case bit set, has the wanted byte.
#define EQUAL(text, wanted, caseBit, out) \
	VPOR     (text)(AX*1), caseBit, out; \
	VPCMPEQB wanted, out, out

// Set each byte of out to the buckets that allow both halves of the text's byte. Y14 holds 0x0F throughout.
#define BUCKETS(text, low, high, out) \
	VMOVDQU (text)(AX*1), out; \
	VPSRLW  $4, out, Y10; \
	VPAND   Y14, out, out; \
	VPAND   Y14, Y10, Y10; \
	VPSHUFB out, low, out; \
	VPSHUFB Y10, high, Y10; \
	VPAND   Y10, out, out

// func scanOne(f *vectorFinder, text *byte, from, last int) (at int, candidates uint32)
TEXT ·scanOne(SB), NOSPLIT, $0-44
	MOVQ f+0(FP), DI
	MOVQ text+8(FP), SI
	MOVQ from+16(FP), AX
	MOVQ last+24(FP), CX
	PROBES
	VPBROADCASTB 0(DI), Y0
	VPBROADCASTB 16(DI), Y1
	VPBROADCASTB 32(DI), Y2
	VPBROADCASTB 48(DI), Y3
	VPBROADCASTB 64(DI), Y4
	VPBROADCASTB 80(DI), Y5
	VPBROADCASTB 96(DI), Y6
	VPBROADCASTB 112(DI), Y7

loop:
	EQUAL(R8, Y0, Y1, Y8)
	EQUAL(R9, Y2, Y3, Y9)
	EQUAL(R10, Y4, Y5, Y10)
	EQUAL(R11, Y6, Y7, Y11)
	VPAND     Y9, Y8, Y8
	VPAND     Y11, Y10, Y10
	VPAND     Y10, Y8, Y8
	VPMOVMSKB Y8, DX
	TESTL     DX, DX
	JNZ       done
	ADDQ      $32, AX
	CMPQ      AX, CX
	JLE       loop

done:
	VZEROUPPER
	MOVQ AX, at+32(FP)
	MOVL DX, candidates+40(FP)
	RET

// func scanSeveral(f *vectorFinder, text *byte, from, last int) (at int, candidates uint32)
TEXT ·scanSeveral(SB), NOSPLIT, $0-44
	MOVQ f+0(FP), DI
	MOVQ text+8(FP), SI
	MOVQ from+16(FP), AX
	MOVQ last+24(FP), CX
	PROBES
	VBROADCASTI128 0(DI), Y0
	VBROADCASTI128 16(DI), Y1
	VBROADCASTI128 32(DI), Y2
	VBROADCASTI128 48(DI), Y3
	VBROADCASTI128 64(DI), Y4
	VBROADCASTI128 80(DI), Y5
	VBROADCASTI128 96(DI), Y6
	VBROADCASTI128 112(DI), Y7
	MOVL           $0x0F, DX
	VMOVD          DX, X14
	VPBROADCASTB   X14, Y14
	VPXOR          Y13, Y13, Y13

loop:
	BUCKETS(R8, Y0, Y1, Y8)
	BUCKETS(R9, Y2, Y3, Y9)
	VPAND     Y9, Y8, Y8
	BUCKETS(R10, Y4, Y5, Y9)
	VPAND     Y9, Y8, Y8
	BUCKETS(R11, Y6, Y7, Y9)
	VPAND     Y9, Y8, Y8
	VPCMPEQB  Y13, Y8, Y8
	VPMOVMSKB Y8, DX
	XORL      $-1, DX
	JNZ       done
	ADDQ      $32, AX
	CMPQ      AX, CX
	JLE       loop

done:
	VZEROUPPER
	MOVQ AX, at+32(FP)
	MOVL DX, candidates+40(FP)
	RET
