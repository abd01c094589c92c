package search_test

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

func TestDuplicatesEqualBruteForce(t *testing.T) {
	found := 0
	eachLikeState(t, func(f *likeFolder, index *search.Index, dir string) {
		var all []search.Duplicate
		sets := f.termsUnder(dir)
		for a := range sets {
			for b := range sets {
				if a < b {
					all = append(all, search.Duplicate{
						Paths:      [2]string{f.path(a), f.path(b)},
						Names:      [2]string{nameFromRoot(f, index, a), nameFromRoot(f, index, b)},
						Similarity: plainMeasure(search.Jaccard, sets[a], sets[b]),
					})
				}
			}
		}
		slices.SortFunc(all, func(a, b search.Duplicate) int {
			return cmp.Or(cmp.Compare(b.Similarity, a.Similarity), slices.Compare(a.Names[:], b.Names[:]))
		})
		for _, least := range []float64{0, 0.2, 0.75, 1} {
			tooLow := func(d search.Duplicate) bool { return d.Similarity < cmp.Or(least, 0.9) }
			want := slices.DeleteFunc(slices.Clone(all), tooLow)
			var got []search.Duplicate
			for pair, err := range index.Duplicates(t.Context(), search.DuplicatesOptions{Min: least}) {
				f.must(err)
				got = append(got, pair)
			}
			if found += len(got); !slices.Equal(got, want) {
				t.Fatalf("in %q, at least %v:\ngot  %v\nwant %v", dir, least, got, want)
			}
			groups, err := index.DuplicateGroups(t.Context(), search.DuplicatesOptions{Min: least})
			if wantGroups := plainGroups(want); err != nil || !reflect.DeepEqual(groups, wantGroups) {
				t.Fatalf("groups in %q, at least %v:\ngot  %v, %v\nwant %v", dir, least, groups, err, wantGroups)
			}
		}
	})
	if found < 1000 {
		t.Errorf("only %d pairs were tried", found)
	}
}

// plainGroups labels each file with the least name that it is paired with, until no label changes.
func plainGroups(pairs []search.Duplicate) (groups []search.DuplicateGroup) {
	labels, paths := map[string]string{}, map[string]string{}
	for changed := true; changed; {
		changed = false
		for _, p := range pairs {
			least := min(cmp.Or(labels[p.Names[0]], p.Names[0]), cmp.Or(labels[p.Names[1]], p.Names[1]))
			for i, name := range p.Names {
				changed = changed || labels[name] != least
				labels[name], paths[name] = least, p.Paths[i]
			}
		}
	}
	for _, label := range slices.Compact(slices.Sorted(maps.Values(labels))) {
		var group search.DuplicateGroup
		for _, name := range slices.Sorted(maps.Keys(labels)) {
			if labels[name] == label {
				group.Names, group.Paths = append(group.Names, name), append(group.Paths, paths[name])
			}
		}
		groups = append(groups, group)
	}
	slices.SortStableFunc(groups, func(a, b search.DuplicateGroup) int { return len(b.Names) - len(a.Names) })
	return groups
}

func TestDuplicatesRefuseASimilarityOutOfRange(t *testing.T) {
	index := newLikeFolder(t, 0).open("")
	for _, least := range []float64{-0.1, 90, math.NaN()} {
		var last error
		for _, err := range index.Duplicates(t.Context(), search.DuplicatesOptions{Min: least}) {
			last = err
		}
		if _, ok := errors.AsType[*search.QueryError](last); !ok {
			t.Errorf("%v gives %v", least, last)
		}
	}
}
