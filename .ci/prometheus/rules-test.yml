# Each alert is quiet before its trouble has lasted, and fires after.
rule_files:
  - ../../docs/prometheus-rules.yml

tests:
  - name: the hit ratio falls from 90% to 10%
    interval: 1m
    input_series:
      - series: 'cache_gets_total{job="shop", instance="a", cache="products", result="hit"}'
        values: 0+900x120 108100+100x30
      - series: 'cache_gets_total{job="shop", instance="a", cache="products", result="miss"}'
        values: 0+100x120 12900+900x30
    alert_rule_test:
      - {eval_time: 130m, alertname: CacheHitRatioFell, exp_alerts: []}
      - eval_time: 145m
        alertname: CacheHitRatioFell
        exp_alerts:
          - exp_labels: {job: shop, cache: products}
            exp_annotations:
              summary: products hits 20 points less often than its daily mean

  - name: a fifth of the look-ups find a ghost
    interval: 1m
    input_series:
      - series: 'cache_gets_total{job="shop", instance="a", cache="products", result="hit"}'
        values: 0+500x70
      - series: 'cache_gets_total{job="shop", instance="a", cache="products", result="miss"}'
        values: 0+500x70
      - series: 'twoq_ghost_hits_total{job="shop", instance="a", cache="products"}'
        values: 0+200x70
    alert_rule_test:
      - {eval_time: 50m, alertname: CacheTooSmall, exp_alerts: []}
      - eval_time: 70m
        alertname: CacheTooSmall
        exp_alerts:
          - exp_labels: {job: shop, cache: products}
            exp_annotations:
              summary: A tenth of the look-ups in products ask for keys that it lately evicted

  - name: the source fails
    interval: 1m
    input_series:
      - series: 'twoq_stale_served_total{job="shop", instance="a", cache="products"}'
        values: 0+0x10 1+1x10
    alert_rule_test:
      - {eval_time: 10m, alertname: CacheServesStaleValues, exp_alerts: []}
      - eval_time: 20m
        alertname: CacheServesStaleValues
        exp_alerts:
          - exp_labels: {job: shop, instance: a, cache: products}
            exp_annotations:
              summary: products is covering for a source that fails

  - name: one cache is switched off, and one has never been on
    interval: 1m
    input_series:
      - series: 'twoq_enabled{job="shop", instance="a", cache="products"}'
        values: 1+0x10 0+0x70
      - series: 'twoq_enabled{job="shop", instance="a", cache="unused"}'
        values: 0+0x80
    alert_rule_test:
      - {eval_time: 65m, alertname: CacheLeftSwitchedOff, exp_alerts: []}
      - eval_time: 80m
        alertname: CacheLeftSwitchedOff
        exp_alerts:
          - exp_labels: {job: shop, instance: a, cache: products}
            exp_annotations:
              summary: products was switched off on a, and is still off

  - name: the link goes down
    interval: 1m
    input_series:
      - series: 'twoq_cluster_connected{job="shop", instance="a"}'
        values: 1+0x5 0+0x5
    alert_rule_test:
      - {eval_time: 5m, alertname: CacheClusterLinkDown, exp_alerts: []}
      - eval_time: 10m
        alertname: CacheClusterLinkDown
        exp_alerts:
          - exp_labels: {job: shop, instance: a}
            exp_annotations:
              summary: a neither sends nor hears invalidations

  - name: Redis refuses the invalidations
    interval: 1m
    input_series:
      - series: 'twoq_cluster_pending{job="shop", instance="a"}'
        values: 0+0x5 3+0x10
      - series: 'twoq_cluster_errors_total{job="shop", instance="a"}'
        values: 0+0x5 1+1x10
    alert_rule_test:
      - {eval_time: 8m, alertname: CacheInvalidationsStuck, exp_alerts: []}
      - eval_time: 15m
        alertname: CacheInvalidationsStuck
        exp_alerts:
          - exp_labels: {job: shop, instance: a}
            exp_annotations:
              summary: Redis is not taking the invalidations of a
