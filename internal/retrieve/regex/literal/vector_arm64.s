//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A step of 32 positions takes two registers. R2 is the position, R3 the last one, and V0 and V1 the candidates.

// With the finder in R0 and the text in R1, point R8 to R11 at the text plus each offset, load the tables into V16
// to V23, and set each byte of V24 to the bit of its place among eight.
#define PROBES \
	LDP    vectorFinder_offsets+0(R0), (R8, R9); \
	LDP    vectorFinder_offsets+16(R0), (R10, R11); \
	ADD    R1, R8; \
	ADD    R1, R9; \
	ADD    R1, R10; \
	ADD    R1, R11; \
	ADD    $vectorFinder_tables, R0; \
	VLD1.P 64(R0), [V16.B16, V17.B16, V18.B16, V19.B16]; \
	VLD1   (R0), [V20.B16, V21.B16, V22.B16, V23.B16]; \
	VMOVQ  $0x8040201008040201, $0x8040201008040201, V24

// PROBE loads the step's bytes at one offset, and keeps in V0 and V1 only the bits that a test of them leaves.
#define PROBE(TEST, text, first, second) \
	ADD  R2, text, R4; \
	VLD1 (R4), [V2.B16, V3.B16]; \
	TEST(V2, first, second); \
	TEST(V3, first, second); \
	VAND V2.B16, V0.B16, V0.B16; \
	VAND V3.B16, V1.B16, V1.B16

#define ALL_PROBES(TEST) \
	VMOVI $0xff, V0.B16; \
	VMOVI $0xff, V1.B16; \
	PROBE(TEST, R8, V16, V17); \
	PROBE(TEST, R9, V18, V19); \
	PROBE(TEST, R10, V20, V21); \
	PROBE(TEST, R11, V22, V23)

// Fill with ones the bytes that, with the case bit set, are the wanted byte.
#define EQUAL(bytes, wanted, caseBit) \
	VORR  caseBit.B16, bytes.B16, bytes.B16; \
	VCMEQ wanted.B16, bytes.B16, bytes.B16

// Replace each byte by the buckets that allow both of its halves. V25 holds 0x0F throughout.
#define BUCKETS(bytes, low, high) \
	VUSHR $4, bytes.B16, V4.B16; \
	VAND  V25.B16, bytes.B16, bytes.B16; \
	VTBL  bytes.B16, [low.B16], bytes.B16; \
	VTBL  V4.B16, [high.B16], V4.B16; \
	VAND  V4.B16, bytes.B16, bytes.B16

// ANY sets R5 to zero only if V0 and V1 are. Two bytes that are each all ones or zero cannot cancel in a sum.
#define ANY \
	VORR   V1.B16, V0.B16, V4.B16; \
	VCMTST V4.B16, V4.B16, V4.B16; \
	VADDP  V4.B16, V4.B16, V4.B16; \
	VMOV   V4.D[0], R5

// CANDIDATES sets R5 to a bit for each byte of V0 and V1 that is not zero.
#define CANDIDATES \
	VCMTST V0.B16, V0.B16, V0.B16; \
	VCMTST V1.B16, V1.B16, V1.B16; \
	VAND   V24.B16, V0.B16, V0.B16; \
	VAND   V24.B16, V1.B16, V1.B16; \
	VADDP  V1.B16, V0.B16, V0.B16; \
	VADDP  V0.B16, V0.B16, V0.B16; \
	VADDP  V0.B16, V0.B16, V0.B16; \
	VMOV   V0.S[0], R5

#define SPREAD(table) VDUP table.B[0], table.B16

// func scanOne(f *vectorFinder, text *byte, from, last int) (at int, candidates uint32)
TEXT ·scanOne(SB), NOSPLIT, $0-44
	MOVD f+0(FP), R0
	MOVD text+8(FP), R1
	MOVD from+16(FP), R2
	MOVD last+24(FP), R3
	PROBES
	SPREAD(V16)
	SPREAD(V17)
	SPREAD(V18)
	SPREAD(V19)
	SPREAD(V20)
	SPREAD(V21)
	SPREAD(V22)
	SPREAD(V23)

loop:
	ALL_PROBES(EQUAL)
	ANY
	CBNZ R5, done
	ADD  $32, R2
	CMP  R3, R2
	BLE  loop

done:
	CANDIDATES
	MOVD R2, at+32(FP)
	MOVW R5, candidates+40(FP)
	RET

// func scanSeveral(f *vectorFinder, text *byte, from, last int) (at int, candidates uint32)
TEXT ·scanSeveral(SB), NOSPLIT, $0-44
	MOVD  f+0(FP), R0
	MOVD  text+8(FP), R1
	MOVD  from+16(FP), R2
	MOVD  last+24(FP), R3
	PROBES
	VMOVI $0x0f, V25.B16

loop:
	ALL_PROBES(BUCKETS)
	ANY
	CBNZ R5, done
	ADD  $32, R2
	CMP  R3, R2
	BLE  loop

done:
	CANDIDATES
	MOVD R2, at+32(FP)
	MOVW R5, candidates+40(FP)
	RET
