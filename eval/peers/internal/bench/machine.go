package bench

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
)

// Machine describes the hardware, as far as the system tells.
func Machine() string {
	parts := []string{fmt.Sprintf("%d cores", runtime.NumCPU())}
	if model := setting("/proc/cpuinfo", "model name"); model != "" {
		parts[0] += " of " + model
	}
	if strings.Contains(setting("/proc/cpuinfo", "flags"), "avx512bw") {
		parts[0] += " with AVX-512"
	}
	if kib, err := strconv.ParseFloat(strings.TrimSuffix(setting("/proc/meminfo", "MemTotal"), " kB"), 64); err == nil {
		parts = append(parts, fmt.Sprintf("%.0f GiB", kib/(1<<20)))
	}
	if system := setting("/etc/os-release", "PRETTY_NAME"); system != "" {
		parts = append(parts, system)
	}
	return strings.Join(append(parts, runtime.GOOS+"/"+runtime.GOARCH), ", ")
}

// Load returns the load average of the last minute, if the system tells it.
func Load() string {
	data, _ := os.ReadFile("/proc/loadavg")
	load, _, _ := strings.Cut(string(data), " ")
	return load
}

// setting returns the value of the first line "key: value" or key="value" in a file.
func setting(path, key string) string {
	data, _ := os.ReadFile(path)
	for line := range strings.Lines(string(data)) {
		if value, ok := strings.CutPrefix(line, key); ok {
			return strings.Trim(value, " \t\n:=\"")
		}
	}
	return ""
}
