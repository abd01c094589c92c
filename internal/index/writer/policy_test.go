package writer

import (
	"math"
	"slices"
	"testing"
)

// A model is an index of which only the sizes of the segments are known.
type model struct {
	sizes           []segmentSize
	memory, workers int
	rewritten       int64
}

// add adds a segment whose merge takes a tenth of its size in memory.
func (m *model) add(size int64) { m.sizes = append(m.sizes, segmentSize{size, size, int(size / 10)}) }

// merge applies the policy, and checks that each plan keeps to the memory.
func (m *model) merge(t *testing.T) {
	for {
		plan := planMerges(m.sizes, m.memory, m.workers)
		if len(plan.groups) == 0 {
			return
		}
		if plan.workers > m.workers || plan.workers*(plan.memory+readerMemory) > m.memory+readerMemory {
			t.Fatalf("%d workers get %d bytes each, out of %d", plan.workers, plan.memory, m.memory)
		}
		for _, group := range plan.groups {
			size, needed := int64(0), streamMemory(len(group))
			for _, i := range group {
				size, needed = size+m.sizes[i].live, needed+m.sizes[i].memory
			}
			if needed > min(plan.memory, largestMerge) || len(group) > mostInputs {
				t.Fatalf("a merge of %d segments needs %d bytes, and gets %d", len(group), needed, plan.memory)
			}
			m.add(size)
			m.rewritten += size
		}
		for _, i := range slices.Backward(slices.Concat(plan.groups...)) {
			m.sizes = slices.Delete(m.sizes, i, i+1)
		}
	}
}

// Small updates must never leave many segments, must rewrite each byte few times, and must seldom be slow.
func TestManySmallUpdates(t *testing.T) {
	const updates, each = 40_000, 100 << 10
	m := model{memory: 400 << 20, workers: 2}
	most, slow := 0, 0
	for range updates {
		before := m.rewritten
		m.add(each)
		m.merge(t)
		if most = max(most, len(m.sizes)); m.rewritten-before > 4*largeSize {
			slow++
		}
	}
	if times := m.rewritten / (updates * each); most > 40 || times > 6 || slow > updates/2000 {
		t.Errorf("up to %d segments, each byte rewritten %d times, %d large merges", most, times, slow)
	}
}

func TestSegmentsLeftByABuild(t *testing.T) {
	const mb = 1 << 20
	for _, c := range []struct {
		name                      string
		built, memory, most, over int // over is how many times each byte may be rewritten
	}{
		{"a few are not worth merging", 12, 400 * mb, 12, 0},
		{"a full tier", 16, 400 * mb, 1, 1},
		{"a tier and a half", 25, 400 * mb, 1, 1},
		{"several tiers' worth", 40, 400 * mb, 2, 1},
		{"little memory", 40, 60 * mb, 7, 1},
		{"too little memory", 40, 20 * mb, 40, 0},
		{"two tiers", 1000, 16_000 * mb, 4, 2},
		{"any amount of memory", 5000, math.MaxInt / 2, 16, 2},
	} {
		m := model{memory: c.memory, workers: 2}
		for range c.built {
			m.add(64 * mb)
		}
		if m.merge(t); len(m.sizes) > c.most || m.rewritten > int64(c.over*c.built)*64*mb {
			t.Errorf("%s: %d segments of %d are left, after rewriting %d MB",
				c.name, len(m.sizes), c.built, m.rewritten/mb)
		}
		before := m.rewritten
		m.add(10 << 10)
		if m.merge(t); m.rewritten != before {
			t.Errorf("%s: the next small update rewrites %d bytes", c.name, m.rewritten-before)
		}
	}
}
