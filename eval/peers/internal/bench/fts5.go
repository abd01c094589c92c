package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

const sqlite = "sqlite3"

// The text is not stored, and a new database needs no journal. A larger hash
// table than the default of 1 MiB spares most merges.
const (
	fts5Schema = `PRAGMA journal_mode = OFF;
PRAGMA cache_size = -65536;
BEGIN;
CREATE TABLE files(id INTEGER PRIMARY KEY, path TEXT);
CREATE VIRTUAL TABLE docs USING fts5(body, content = '', tokenize = 'porter unicode61');
INSERT INTO docs(docs, rank) VALUES('hashsize', 67108864);
`
	fts5Fill = `INSERT INTO docs(rowid, body) SELECT id, CAST(readfile(path) AS TEXT) FROM files;
COMMIT;
`
	fts5Merge = `PRAGMA journal_mode = OFF; INSERT INTO docs(docs) VALUES('optimize'); VACUUM;`
	fts5Warm  = `PRAGMA cache_size = -262144; PRAGMA mmap_size = 2000000000; PRAGMA locking_mode = EXCLUSIVE;`
	fts5Best  = `SELECT path FROM (SELECT rowid AS id, bm25(docs) AS score FROM docs WHERE docs MATCH '%s' ` +
		`ORDER BY score LIMIT 10) JOIN files USING (id) ORDER BY score;`
	fts5Count = `SELECT count(*) FROM docs WHERE docs MATCH '%s';`
)

func (b *Bench) fts5() (*system, error) {
	if err := require("sqlite3", sqlite); err != nil {
		return nil, err
	}
	version, err := b.output(newCommand(sqlite, "-batch", "-init", os.DevNull, ":memory:",
		"CREATE VIRTUAL TABLE t USING fts5(body); SELECT 'SQLite ' || sqlite_version();"))
	return &system{
		version: version, identity: version,
		index: func(dir string) command {
			c := sqliteCommand(dir)
			c.input = b.fts5Script()
			return c
		},
		merge: func(dir string) command { return sqliteCommand(dir, fts5Merge) },
		serve: b.startFTS5,
	}, err
}

func sqliteCommand(dir string, sql ...string) command {
	args := []string{"-batch", "-bail", "-init", os.DevNull, filepath.Join(dir, "index.db")}
	return newCommand(sqlite, append(args, sql...)...)
}

func (b *Bench) fts5Script() string {
	var script strings.Builder
	script.WriteString(fts5Schema)
	for _, file := range b.Corpus.Files {
		fmt.Fprintf(&script, "INSERT INTO files(path) VALUES('%s');\n", strings.ReplaceAll(file.Name, "'", "''"))
	}
	return script.String() + fts5Fill
}

func (b *Bench) fts5Search(q workload.Query) command {
	return sqliteCommand(b.indexDir(results.FTS5), fmt.Sprintf(fts5Best, q.Text()))
}

// An fts5Server is a running sqlite3 command. Its own timer counts only
// milliseconds, so queries are timed from outside, less the time of an empty request.
type fts5Server struct {
	*coprocess
	queries workload.Queries
}

func (b *Bench) startFTS5(dir string, queries workload.Queries) (server, error) {
	p, err := b.startCoprocess(sqliteCommand(dir))
	if err != nil {
		return nil, err
	}
	s := fts5Server{p, queries}
	_, _, err = s.run(fts5Warm)
	return s, err
}

// run returns the last line that some SQL prints.
func (s fts5Server) run(sql string) (last string, seconds float64, err error) {
	const end = "/" // no relative path or count
	started := time.Now()
	for line, err := s.ask(sql + " SELECT '" + end + "';"); line != end; line, err = s.readLine() {
		if err != nil {
			return "", 0, err
		}
		last = line
	}
	return last, time.Since(started).Seconds(), nil
}

func (s fts5Server) times() ([]float64, error) {
	times, idle := make([]float64, len(s.queries)), make([]float64, len(s.queries))
	for i, q := range s.queries {
		var err error
		if _, idle[i], err = s.run(""); err != nil {
			return nil, err
		}
		if _, times[i], err = s.run(fmt.Sprintf(fts5Best, q.Text())); err != nil {
			return nil, err
		}
	}
	overhead := results.Median(idle)
	for i := range times {
		times[i] = max(times[i]-overhead, 0)
	}
	return times, nil
}

func (s fts5Server) counts() ([]float64, error) {
	counts := make([]float64, len(s.queries))
	for i, q := range s.queries {
		line, _, err := s.run(fmt.Sprintf(fts5Count, q.Text()))
		if err != nil {
			return nil, err
		}
		if counts[i], err = strconv.ParseFloat(line, 64); err != nil {
			return nil, err
		}
	}
	return counts, nil
}
