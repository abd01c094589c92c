package backend

import (
	"slices"

	"github.com/sigsearch/sigsearch/search"
)

// SumStatus adds up the statuses of one or more indexes. rename gives the name in the sum of a file of one of them.
// The sum has the settings of the first, and the engines that all have.
func SumStatus(all []*search.Status, rename func(i int, name string) string) *search.Status {
	sum := &search.Status{Settings: all[0].Settings, Watched: true}
	for i, s := range all {
		sum.Watched = sum.Watched && s.Watched
		sum.Files, sum.Parts = sum.Files+s.Files, sum.Parts+s.Parts
		sum.Blocks, sum.Segments = sum.Blocks+s.Blocks, sum.Segments+s.Segments
		sum.TextBytes, sum.IndexBytes = sum.TextBytes+s.TextBytes, sum.IndexBytes+s.IndexBytes
		sum.NgramBytes += s.NgramBytes
		sum.Added, sum.Changed, sum.Removed = sum.Added+s.Added, sum.Changed+s.Changed, sum.Removed+s.Removed
		for _, file := range s.Skipped {
			file.Name = rename(i, file.Name)
			sum.Skipped = append(sum.Skipped, file)
		}
		for _, file := range s.Decoded {
			file.Name = rename(i, file.Name)
			sum.Decoded = append(sum.Decoded, file)
		}
	}
	for _, engine := range all[0].Engines {
		total, having := search.EngineSize{Name: engine.Name}, 0
		isSame := func(other search.EngineSize) bool { return other.Name == engine.Name }
		for _, s := range all {
			if i := slices.IndexFunc(s.Engines, isSame); i >= 0 {
				total.Bytes, having = total.Bytes+s.Engines[i].Bytes, having+1
			}
		}
		if having == len(all) {
			sum.Engines = append(sum.Engines, total)
		}
	}
	return sum
}
