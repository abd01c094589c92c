package compressed_test

import (
	"testing"

	"github.com/sigsearch/sigsearch/sigindex/compressed"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
)

func TestConformance(t *testing.T) { conformance.Run(t, compressed.Organisation()) }
