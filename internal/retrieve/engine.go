package retrieve

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/engines"
)

// The engines that need no building, as in package search.
const (
	Auto = "auto"
	Scan = "scan"
)

// ChooseEngine returns the engine to use for the one that was asked for, by default [Auto].
// Without an index that is always [Scan].
func ChooseEngine(name string, s *index.Snapshot) (string, error) {
	name = cmp.Or(name, Auto)
	switch _, known := engines.Named(name); {
	case name != Auto && name != Scan && !known:
		choices := strings.Join(engines.Names(), ", ")
		return "", fmt.Errorf("unknown engine %q: choose from auto, scan, %s", name, choices)
	case name == Scan || !s.Built:
		return Scan, nil
	case name == Auto:
		return s.Layout.Engines.Preferred(), nil
	case !s.Layout.Has(name):
		all := strings.Join(append(slices.Clone(s.Layout.Engines), name), ",")
		return "", fmt.Errorf("the index has no %s engine: add it with `%s --engines %s`", name, s.Command(), all)
	}
	return name, nil
}
