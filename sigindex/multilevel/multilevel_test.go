package multilevel_test

import (
	"testing"

	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/sigindex/multilevel"
)

func TestConformance(t *testing.T) { conformance.Run(t, multilevel.Organisation()) }
