package search_test

import (
	"runtime/debug"
	"testing"
)

// These tests build thousands of tiny indexes, and would spend much of their time collecting garbage.
func TestMain(m *testing.M) {
	debug.SetGCPercent(400)
	m.Run()
}
