package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/eval/internal/stats"
)

type measurement struct {
	options
	texts  []string    // of the queries
	scores [][]float64 // of each one's top ten, from the first cluster measured
}

// measure returns the cells of one row.
func (m *measurement) measure(ctx context.Context, dirs []string) (string, error) {
	slowest, total := make([]float64, len(m.texts)), make([]float64, len(m.texts))
	for _, dir := range dirs {
		times, _, err := m.timeServer(ctx, dir)
		if err != nil {
			return "", err
		}
		for i, took := range times {
			slowest[i], total[i] = max(slowest[i], took), total[i]+took
		}
	}

	data := filepath.Join(filepath.Dir(dirs[0]), "hub")
	hub, stop, err := m.start(ctx, "the hub is at ", "cluster", "hub", "--listen", "127.0.0.1:0", "--data", data)
	if err != nil {
		return "", err
	}
	defer stop()
	for _, dir := range dirs {
		name := filepath.Base(dir)
		_, stop, err := m.start(ctx, "serving ", "cluster", "join", "--cluster", hub, "--shard", name, dir)
		if err != nil {
			return "", err
		}
		defer stop()
	}
	cluster, scores, err := m.timeServer(ctx, "--cluster", hub)
	if err != nil {
		return "", err
	}
	if m.scores == nil {
		m.scores = scores
	}
	var over, shared, command []float64
	for i, text := range m.texts {
		if !slices.Equal(scores[i], m.scores[i]) {
			return "", fmt.Errorf("%s scores %v in %d shards, and before %v", text, scores[i], len(dirs), m.scores[i])
		}
		over, shared = append(over, cluster[i]-slowest[i]), append(shared, max(slowest[i], total[i]/processors()))
		started, search := time.Now(), m.command(ctx, "search", "--cluster", hub, text)
		if output, err := search.CombinedOutput(); err != nil && search.ProcessState.ExitCode() != 1 {
			return "", fmt.Errorf("%s: %w: %s", text, err, output)
		}
		command = append(command, time.Since(started).Seconds()*1000)
	}
	median := func(values []float64) float64 { return stats.Quantile(values, 0.5) }
	return fmt.Sprintf("%.2f | %.2f | %.2f | %.2f | %.2f | %.1f",
		median(slowest), median(shared), median(cluster), median(over), stats.Quantile(over, 0.9), median(command)), nil
}

func processors() float64 { return float64(runtime.NumCPU()) }

// timeServer runs `sigsearch serve`, and returns the milliseconds and the scores of each query.
func (m *measurement) timeServer(ctx context.Context, what ...string) (times []float64, scores [][]float64, err error) {
	ready, stop, err := m.start(ctx, "serving ", append([]string{"serve", "--listen", "127.0.0.1:0"}, what...)...)
	if err != nil {
		return nil, nil, err
	}
	defer stop()
	address := ready[strings.LastIndexByte(ready, ' ')+1:]
	all, scores := make([][]float64, len(m.texts)), make([][]float64, len(m.texts))
	for run := range 1 + m.runs { // the first only warms up
		for i, text := range m.texts {
			var took float64
			if took, scores[i], err = ask(ctx, address+"api/search?q="+url.QueryEscape(text)); err != nil {
				return nil, nil, fmt.Errorf("%s: %w", text, err)
			}
			if run > 0 {
				all[i] = append(all[i], took)
			}
		}
	}
	for _, own := range all {
		times = append(times, stats.Quantile(own, m.quantile))
	}
	return times, scores, nil
}

func ask(ctx context.Context, address string) (milliseconds float64, scores []float64, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return 0, nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	var answer struct {
		Files   []struct{ Score float64 }
		Elapsed float64 `json:"elapsed_us"`
		Error   string
	}
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil || answer.Error != "" {
		return 0, nil, fmt.Errorf("the server answers %s: %s", response.Status, answer.Error)
	}
	for _, file := range answer.Files {
		scores = append(scores, file.Score)
	}
	return answer.Elapsed / 1000, scores, nil
}

// command keeps the user's own settings and list of folders out of it.
func (m *measurement) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, filepath.Join(m.bin, "sigsearch"), args...)
	cmd.Env = append(os.Environ(), "XDG_STATE_HOME="+m.work, "SIGSEARCH_INDEX=", "SIGSEARCH_TOKEN=")
	return cmd
}

// start runs a service until stop is called. It returns the rest of the first line that starts with ready.
func (m *measurement) start(ctx context.Context, ready string, args ...string) (rest string, stop func(), err error) {
	cmd := m.command(ctx, args...)
	cmd.Stderr = os.Stderr
	output, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return "", nil, err
	}
	stop = func() {
		_ = cmd.Process.Kill() // it fails only if the process has ended
		_ = cmd.Wait()
	}
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if rest, isReady := strings.CutPrefix(lines.Text(), ready); isReady {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return rest, stop, nil
		}
	}
	stop()
	return "", nil, fmt.Errorf("sigsearch %s ended early", strings.Join(args, " "))
}
