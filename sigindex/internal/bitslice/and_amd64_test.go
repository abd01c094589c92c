//go:build !purego

package bitslice

import (
	"testing"

	"golang.org/x/sys/cpu"
)

func TestAVX2(t *testing.T) {
	if !cpu.X86.HasAVX2 {
		t.Skip("this processor has no AVX2")
	}
	testKernel(t, lineWords, andAVX2)
}

func TestAVX512(t *testing.T) {
	if !cpu.X86.HasAVX512F {
		t.Skip("this processor has no AVX-512")
	}
	testKernel(t, lineWords, andAVX512)
}
