groups:
  - name: twoq-cache
    rules:
      - record: cache:lookups:rate5m
        expr: sum by (job, cache) (rate(cache_gets_total[5m]))

      - record: cache:hit_ratio:rate5m
        expr: sum by (job, cache) (rate(cache_gets_total{result="hit"}[5m])) / cache:lookups:rate5m

      - alert: CacheHitRatioFell
        expr: cache:hit_ratio:rate5m < avg_over_time(cache:hit_ratio:rate5m[1d]) - 0.2 and cache:lookups:rate5m > 1
        for: 15m
        annotations:
          summary: "{{ $labels.cache }} hits 20 points less often than its daily mean"

      - alert: CacheTooSmall
        expr: sum by (job, cache) (rate(twoq_ghost_hits_total[5m])) / cache:lookups:rate5m > 0.1 and cache:lookups:rate5m > 1
        for: 1h
        annotations:
          summary: "A tenth of the look-ups in {{ $labels.cache }} ask for keys that it lately evicted"

      - alert: CacheServesStaleValues
        expr: rate(twoq_stale_served_total[5m]) > 0
        for: 5m
        annotations:
          summary: "{{ $labels.cache }} is covering for a source that fails"

      - alert: CacheLeftSwitchedOff
        expr: twoq_enabled == 0 and max_over_time(twoq_enabled[1d]) == 1
        for: 1h
        annotations:
          summary: "{{ $labels.cache }} was switched off on {{ $labels.instance }}, and is still off"

      - alert: CacheClusterLinkDown
        expr: twoq_cluster_connected == 0
        for: 1m
        annotations:
          summary: "{{ $labels.instance }} neither sends nor hears invalidations"

      - alert: CacheInvalidationsStuck
        expr: min_over_time(twoq_cluster_pending[5m]) > 0 and rate(twoq_cluster_errors_total[5m]) > 0
        annotations:
          summary: "Redis is not taking the invalidations of {{ $labels.instance }}"
