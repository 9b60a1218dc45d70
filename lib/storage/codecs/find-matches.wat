;; Finds repeats of at least 4 bytes within 64 KB, for Snappy and LZ4. As LZ4 requires, no match starts in the input's
;; last 12 bytes or reaches its last 5.
;; At 0 is a hash table of the low 16 bits of positions. From 0x8000 to 0xb000 are the matches that one call has found,
;; each three words: its start, its end and its distance.
(module
  (import "kernel" "memory" (memory 1))

  ;; Searches from $anchor, which is $in at first and then the end of the last match. Gives the end of the list: if that
  ;; is 0xb000, there may be more.
  (func (export "findMatches") (param $in i32) (param $anchor i32) (param $inEnd i32) (result i32)
    (local $match i32) (local $at i32) (local $limit i32) (local $shift i32) (local $word i32) (local $slot i32)
    (local $distance i32) (local $misses i32) (local $end i32) (local $difference i64)
    (local.set $match (i32.const 0x8000))
    (local.set $limit (i32.sub (local.get $inEnd) (i32.const 12)))
    ;; A short input gets a small table, which is quicker to clear.
    (local.set $shift (i32.clz (i32.or (i32.sub (local.get $inEnd) (local.get $in)) (i32.const 255))))
    (local.set $shift (select (local.get $shift) (i32.const 18) (i32.gt_u (local.get $shift) (i32.const 18))))
    (if (i32.eq (local.get $anchor) (local.get $in))
      (then (memory.fill (i32.const 0) (i32.const 0) (i32.shl (i32.const 2) (i32.sub (i32.const 32) (local.get $shift))))))
    (block $done
      (loop $next
        (local.set $at (local.get $anchor))
        (local.set $misses (i32.const 32))
        ;; The longer nothing is found, the longer the steps.
        (loop $search
          (br_if $done (i32.gt_u (local.get $at) (local.get $limit)))
          (local.set $word (i32.load (local.get $at)))
          (local.set $slot (i32.shl (i32.shr_u (i32.mul (local.get $word) (i32.const 0x9e3779b1)) (local.get $shift)) (i32.const 1)))
          (local.set $end (i32.sub (local.get $at) (local.get $in)))
          (local.set $distance (i32.and (i32.sub (local.get $end) (i32.load16_u (local.get $slot))) (i32.const 0xffff)))
          (i32.store16 (local.get $slot) (local.get $end))
          (block $found
            (if (i32.eq (i32.load (i32.sub (local.get $at) (local.get $distance))) (local.get $word))
              (then (br_if $found (local.get $distance))))
            (local.set $at (i32.add (local.get $at) (i32.shr_u (local.get $misses) (i32.const 5))))
            (local.set $misses (i32.add (local.get $misses) (i32.const 1)))
            (br $search)))

        (local.set $end (i32.add (local.get $at) (i32.const 4)))
        (loop $forward
          (local.set $difference (i64.xor (i64.load (local.get $end)) (i64.load (i32.sub (local.get $end) (local.get $distance)))))
          (local.set $end (i32.add (local.get $end) (i32.shr_u (i32.wrap_i64 (i64.ctz (local.get $difference))) (i32.const 3))))
          (if (i64.eqz (local.get $difference)) (then (br_if $forward (i32.lt_u (local.get $end) (local.get $inEnd))))))
        (local.set $word (i32.add (local.get $limit) (i32.const 7)))
        (local.set $end (select (local.get $end) (local.get $word) (i32.lt_u (local.get $end) (local.get $word))))
        (block $stop
          (loop $back
            (br_if $stop (i32.eq (local.get $at) (local.get $anchor)))
            (local.set $word (i32.sub (local.get $at) (i32.const 1)))
            (br_if $stop (i32.ne (i32.load8_u (local.get $word)) (i32.load8_u (i32.sub (local.get $word) (local.get $distance)))))
            (br_if $stop (i32.lt_u (i32.sub (local.get $word) (local.get $distance)) (local.get $in)))
            (local.set $at (local.get $word))
            (br $back)))

        (i32.store (local.get $match) (local.get $at))
        (i32.store offset=4 (local.get $match) (local.tee $anchor (local.get $end)))
        (i32.store offset=8 (local.get $match) (local.get $distance))
        (local.set $at (i32.sub (local.get $end) (i32.const 1)))
        (i32.store16 (i32.shl (i32.shr_u (i32.mul (i32.load (local.get $at)) (i32.const 0x9e3779b1)) (local.get $shift)) (i32.const 1))
                     (i32.sub (local.get $at) (local.get $in)))
        (br_if $next (i32.lt_u (local.tee $match (i32.add (local.get $match) (i32.const 12))) (i32.const 0xb000)))))
    (local.get $match)))
