# The child's side, for R: evaluate each line that arrives, and reply with a status, a tab, and a number or a message.

lifetime <- as.numeric(Sys.getenv("FOURFOLD_LIFETIME"))
invisible(mem.maxVSize(1024))

reply <- function(status, text) {
  cat(status, "\t", gsub("[[:space:]]+", " ", text), "\n", sep = "")
  flush(stdout())
}

requests <- file("stdin", "r")
reply("value", "")
while (length(line <- readLines(requests, n = 1))) {
  outcome <- tryCatch(
    {
      setTimeLimit(elapsed = lifetime)
      c("value", sprintf("%.17g", as.numeric(suppressWarnings(eval(str2lang(line))))))
    },
    error = function(error) {
      message <- conditionMessage(error)
      is_memory <- grepl("memory|cannot allocate", message)
      c(if (is_memory) "memory" else "exception", paste("Error:", substr(message, 1, 200)))
    }
  )
  setTimeLimit()
  reply(outcome[1], if (outcome[2] == "NA") "NaN" else outcome[2])
}
