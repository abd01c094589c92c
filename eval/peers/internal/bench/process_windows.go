package bench

import "os"

const programSuffix = ".exe"

func settle() {}

// peakMemory is not known once a process has ended.
func peakMemory(*os.ProcessState) float64 { return 0 }
