package records

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex/stree"
)

// An itemSet is a record as brute force sees it: its path=value items.
type itemSet map[string]bool

// A generator draws nested records from a few keys and so many values.
type generator struct {
	*rand.Rand
	keys, values int
}

func (g generator) object(path string, depth int, items itemSet) map[string]any {
	object := map[string]any{}
	for range 1 + g.IntN(4) {
		if key := fmt.Sprint("k", g.IntN(g.keys)); object[key] == nil {
			object[key] = g.value(strings.TrimPrefix(path+"."+key, "."), depth, items)
		}
	}
	return object
}

func (g generator) value(path string, depth int, items itemSet) any {
	switch kind := g.IntN(6); {
	case kind == 0 && depth < 3:
		return g.object(path, depth+1, items)
	case kind == 1 && depth < 3:
		array := make([]any, g.IntN(4))
		for i := range array {
			array[i] = g.value(path, depth+1, items)
		}
		return array
	}
	n := g.IntN(1 + g.IntN(g.values))
	value := []any{n, fmt.Sprint("v ", n), n%2 == 0}[g.IntN(3)]
	items[fmt.Sprint(path, "=", value)] = true
	return value
}

// file writes n records, as an indented array or a line each.
func (g generator) file(t *testing.T, n int, array bool) (*fixture, []itemSet) {
	sets, objects := make([]itemSet, n), make([]any, n)
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	for i := range sets {
		sets[i] = itemSet{}
		if objects[i] = g.object("", 0, sets[i]); !array {
			check(t, encoder.Encode(objects[i]))
		}
	}
	if array {
		encoder.SetIndent("", " ")
		check(t, encoder.Encode(objects))
	}
	return open(t, write(t, "records", text.String()), Options{CacheDir: t.TempDir()}), sets
}

// item returns an item of a set or, if it is empty, of the next that is not.
func (g generator) item(sets []itemSet, record int) string {
	for len(sets[record]) == 0 {
		record = (record + 1) % len(sets)
	}
	return slices.Sorted(maps.Keys(sets[record]))[g.IntN(len(sets[record]))]
}

func TestFindMatchesBruteForce(t *testing.T) {
	for name, c := range map[string]struct{ records, keys, values int }{
		"few values":       {300, 3, 3},
		"bit-sliced":       {5000, 3, 500},
		"too many classes": {1200, 3000, 4},
	} {
		t.Run(name, func(t *testing.T) {
			g := generator{rand.New(rand.NewPCG(uint64(c.records), 1)), c.keys, c.values}
			f, sets := g.file(t, c.records, c.records < 1000)
			g.checkFind(t, f, sets)
		})
	}
}

func (g generator) checkFind(t *testing.T, f *fixture, sets []itemSet) {
	holders := map[string][]int{}
	for i, set := range sets {
		for item := range set {
			holders[item] = append(holders[item], i+1)
		}
	}
	for range 40 {
		var conditions []string
		met, record := map[int]int{}, g.IntN(len(sets))
		for range 1 + g.IntN(3) {
			if g.IntN(5) == 0 {
				record = g.IntN(len(sets))
			}
			condition := g.blur(g.item(sets, record))
			conditions = append(conditions, condition)
			for number := range meeting(condition, holders) {
				met[number]++
			}
		}
		maps.DeleteFunc(met, func(_, n int) bool { return n < len(conditions) })
		if got, want := f.find(conditions...), slices.Sorted(maps.Keys(met)); !slices.Equal(got, want) {
			t.Fatalf("%q: got %v, want %v", conditions, got, want)
		}
	}
}

// blur sometimes puts a wildcard in an item's path.
func (g generator) blur(item string) string {
	path, value, _ := strings.Cut(item, "=")
	keys := strings.Split(path, ".")
	switch g.IntN(6) {
	case 0:
		keys = []string{"**", keys[len(keys)-1]}
	case 1:
		keys[g.IntN(len(keys))] = "*"
	case 2:
		keys = []string{"**"}
	}
	return strings.Join(keys, ".") + "=" + value
}

func meeting(condition string, holders map[string][]int) map[int]bool {
	wildcards := strings.NewReplacer("**.", `(\w+\.)*`, "**", `[\w.]+`, "*", `\w+`, ".", `\.`)
	pattern := regexp.MustCompile("^" + wildcards.Replace(condition) + "$")
	numbers := map[int]bool{}
	_, value, _ := strings.Cut(condition, "=")
	for item, records := range holders {
		if strings.HasSuffix(item, value) && pattern.MatchString(item) {
			for _, number := range records {
				numbers[number] = true
			}
		}
	}
	return numbers
}

func TestPathsMatchAsRegularExpressionsDo(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	draw := func(keys ...string) string {
		path := keys[random.IntN(len(keys))]
		for range random.IntN(5) {
			path += "." + keys[random.IntN(len(keys))]
		}
		return path
	}
	for range 300 {
		path := draw("a", "b", "*", "**")
		pattern := strings.NewReplacer("**.", `(\w\.)*`, "*", `\w`, ".", `\.`).Replace(path + ".")
		exact, folded := regexp.MustCompile("^"+pattern+"$"), regexp.MustCompile("(?i)^"+pattern+"$")
		for range 30 {
			name := draw("a", "b", "A")
			spelt, ok := spell(path, name)
			if matchesPath(path, name) != exact.MatchString(name+".") || ok != folded.MatchString(name+".") ||
				ok && (!strings.EqualFold(spelt, path) || !matchesPath(spelt, name)) {
				t.Fatalf("%q against %q: spelt %q, %v", path, name, spelt, ok)
			}
		}
	}
}

func distance(m stree.Metric, a, b itemSet) float64 {
	both, sizeA, sizeB := 0.0, float64(len(a)), float64(len(b))
	for item := range a {
		if b[item] {
			both++
		}
	}
	switch {
	case m == stree.Hamming || sizeA+sizeB == 0:
		return sizeA + sizeB - 2*both
	case both == 0:
		return 1
	case m == stree.Jaccard:
		return 1 - both/(sizeA+sizeB-both)
	}
	return 1 - both/math.Sqrt(sizeA*sizeB)
}

func checkPairs(t *testing.T, what string, got, all []stree.Pair, l Limits) {
	t.Helper()
	rounded := func(p stree.Pair) float64 { return math.Round(p.Distance * 1e9) }
	order := func(a, b stree.Pair) int {
		return cmp.Or(cmp.Compare(rounded(a), rounded(b)), cmp.Compare(a.A, b.A), cmp.Compare(a.B, b.B))
	}
	all = slices.DeleteFunc(all, func(p stree.Pair) bool { return l.Within != nil && p.Distance > *l.Within+1e-9 })
	slices.SortFunc(all, order)
	if want := all[:min(len(all), cmp.Or(l.K, len(all)))]; slices.CompareFunc(got, want, order) != 0 {
		t.Fatalf("%s, %+v:\n got %.300s\nwant %.300s", what, l, fmt.Sprint(got), fmt.Sprint(want))
	}
}

func TestNearestAndPairsMatchBruteForce(t *testing.T) {
	for name, c := range map[string]struct{ records, keys, values int }{
		"a bit for each item": {60, 2, 3},
		"hashed items":        {1500, 4, 3000},
	} {
		t.Run(name, func(t *testing.T) {
			g := generator{rand.New(rand.NewPCG(uint64(c.records), 2)), c.keys, c.values}
			f, sets := g.file(t, c.records, false)
			few, fewSets := g.file(t, 12, true)
			for m, within := range []float64{stree.Hamming: 2, stree.Jaccard: 0.6, stree.Cosine: 0.5} {
				for _, l := range []Limits{{stree.Metric(m), 7, nil}, {stree.Metric(m), 0, &within}} {
					g.checkNearest(t, f, sets, l)
					checkJoin(t, few, f, fewSets, sets, l)
					if len(sets) < 100 {
						checkJoin(t, f, nil, sets, sets, l)
					}
				}
			}
			check(t, f.withSets(t.Context(), func(ix *index) error {
				if p, err := ix.setSegment(0); err != nil || p.exact() != (len(sets) < 100) {
					t.Errorf("%d items do not test what the name says; error %v", p.items, err)
				}
				return nil
			}))
		})
	}
}

func (g generator) checkNearest(t *testing.T, f *fixture, sets []itemSet, l Limits) {
	record := g.IntN(len(sets))
	items := itemSet{g.item(sets, record): true, g.item(sets, g.IntN(len(sets))): true, "k0=absent": true}
	list := [][]string{slices.Collect(maps.Keys(items))}
	numbers := []int{record + 1}
	for _, target := range []Target{{Records: numbers}, {Items: list}, {numbers, list, stree.Maximum}} {
		var got, all []stree.Pair
		for i, set := range sets {
			d := 0.0
			if target.Items != nil {
				d = distance(l.Metric, items, set)
			}
			if target.Records != nil {
				d = max(d, distance(l.Metric, sets[record], set))
			}
			if !slices.Contains(target.Records, i+1) {
				all = append(all, stree.Pair{B: uint32(i + 1), Distance: d})
			}
		}
		_, err := f.Nearest(t.Context(), target, l, func(r Record, d float64) error {
			got = append(got, stree.Pair{B: uint32(r.Number), Distance: d})
			return nil
		})
		check(t, err)
		checkPairs(t, fmt.Sprintf("nearest %v", target), got, all, l)
	}
}

func checkJoin(t *testing.T, first, second *fixture, firstSets, secondSets []itemSet, l Limits) {
	var all []stree.Pair
	for a := range firstSets {
		for b := range secondSets {
			if second != nil || a < b {
				d := distance(l.Metric, firstSets[a], secondSets[b])
				all = append(all, stree.Pair{A: uint32(a + 1), B: uint32(b + 1), Distance: d})
			}
		}
	}
	var other *File
	if second != nil {
		other = second.File
	}
	got, err := first.pairs(other, l)
	check(t, err)
	checkPairs(t, "pairs", got, all, l)
}

func TestPairsOfOneFileAreRefinedWhereItemsShareBits(t *testing.T) {
	g := generator{Rand: rand.New(rand.NewPCG(3, 3))}
	sets := make([]itemSet, 60)
	var text strings.Builder
	for i := range sets {
		for sets[i] = (itemSet{}); len(sets[i]) < 100+i; {
			sets[i][fmt.Sprint(g.IntN(4*maxSetWidth))] = true
		}
		fmt.Fprintln(&text, strings.Join(slices.Sorted(maps.Keys(sets[i])), " "))
	}
	f := open(t, write(t, "baskets", text.String()), Options{})
	checkJoin(t, f, nil, sets, sets, Limits{stree.Jaccard, 25, nil})
}
