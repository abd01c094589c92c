package watching

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/search"
	"github.com/sigsearch/sigsearch/search/internal/reliability"
)

var churnSeeds = flag.Uint64("seeds", 1, "how many histories TestChurn tries with each source of events")

// churn changes one of many folders, and says how. A move of what is not there changes nothing.
func (w *watched) churn(random *rand.Rand) string {
	folder := func() string {
		return path.Join(fmt.Sprint("d", random.IntN(12)), [...]string{"", "", "sub"}[random.IntN(3)])
	}
	name, other := folder(), folder()
	move := func(from, to string) { _ = os.Rename(w.Path(from), w.Path(to)) }
	switch random.IntN(9) {
	case 0:
		move(name, other)
		return "rename " + name + " to " + other
	case 1:
		w.Remove("../outside")
		move(name, "../outside")
		return "move out " + name
	case 2:
		move("../outside", name)
		return "move in " + name
	case 3:
		move(name, "../gone")
		w.Remove("../gone")
		return "move out and remove " + name
	case 4:
		w.Remove(name)
		return "remove " + name
	}
	w.Write(name+"/f", indextest.Text(random, 20))
	return "write in " + name
}

func (w *watched) health(askTimeout time.Duration) error {
	ctx, cancel := context.WithTimeout(w.t.Context(), askTimeout)
	defer cancel()
	return watch.Health(ctx, w.Dir)
}

func TestChurn(t *testing.T) {
	t.Parallel()
	for seed := range 2 * *churnSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			var opts watch.Options

			if seed%2 == 1 {
				opts.UsePortable(0)
			}
			w, random := start(t, nil, opts), rand.New(rand.NewPCG(seed, 11))
			for batch := range 2 {
				for range 40 {
					for range 1 + random.IntN(6) {
						t.Log(w.churn(random))
					}
					reliability.Agree(t, w.index, "the OR lock OR page", search.Options{SortByPath: true})
				}
				w.settle()
				// Removing the watch of a folder that is already deleted fails, which once caused a deadlock.
				for i := batch % 2; i < 12; i += 2 {
					_ = os.Rename(w.Path(fmt.Sprint("d", i)), w.Path("../gone"))
					w.Remove("../gone")
				}
				indextest.Must(t, w.health(time.Minute))
			}
			indextest.Must(t, w.stop())
		})
	}
}
