//go:build !(amd64 || arm64) || purego

package prefetch

import "unsafe"

func line(unsafe.Pointer) {}

func elements(unsafe.Pointer, uintptr, unsafe.Pointer, int) {}
