;; Cuts a block into Zstandard's sequences. At each place it tries the latest distance, then the last place with the same
;; 8 bytes, then the last with the same 5. It may read and write up to 16 bytes past the block and the literals.
;; A sequence is 16 bytes: the number of literals, the match's length less 3, its offset, and room for their codes.
(module
  (import "kernel" "memory" (memory 1))

  ;; $state has three words: the two latest distances, which are read and updated, and the end of the literals.
  ;; The hash tables hold addresses, and each has 2^$bits of them. Matches may reach back to $history.
  ;; Gives the end of the sequences.
  (func (export "findSequences")
    (param $history i32) (param $anchor i32) (param $inEnd i32) (param $longs i32) (param $shorts i32) (param $bits i32)
    (param $state i32) (param $literal i32) (param $sequence i32) (result i32)
    (local $at i32) (local $limit i32) (local $shift i64) (local $word i64) (local $slot i32) (local $long i32) (local $short i32)
    (local $first i32) (local $second i32) (local $offset i32) (local $end i32) (local $count i32)
    (local.set $shift (i64.extend_i32_u (i32.sub (i32.const 64) (local.get $bits))))
    (local.set $first (i32.load (local.get $state)))
    (local.set $second (i32.load offset=4 (local.get $state)))
    (local.set $limit (i32.sub (local.get $inEnd) (i32.const 9)))
    (local.set $at (local.get $anchor))
    (block $done
      (loop $search
        (br_if $done (i32.gt_u (local.get $at) (local.get $limit)))
        (local.set $word (i64.load (local.get $at)))
        (local.set $slot (i32.add (local.get $longs) (i32.shl (i32.wrap_i64
          (i64.shr_u (i64.mul (local.get $word) (i64.const 0x9e3779b97f4a7c15)) (local.get $shift))) (i32.const 2))))
        (local.set $long (i32.load (local.get $slot)))
        (i32.store (local.get $slot) (local.get $at))
        (local.set $slot (i32.add (local.get $shorts) (i32.shl (i32.wrap_i64
          (i64.shr_u (i64.mul (local.get $word) (i64.const 0x9e3779b97f000000)) (local.get $shift))) (i32.const 2))))
        (local.set $short (i32.load (local.get $slot)))
        (i32.store (local.get $slot) (local.get $at))

        (block $found
          (if (i32.eq (i32.load offset=1 (local.get $at)) (i32.load offset=1 (i32.sub (local.get $at) (local.get $first))))
            (then
              (local.set $at (i32.add (local.get $at) (i32.const 1)))
              (local.set $offset (i32.const 1))
              (br $found)))
          ;; The match's source ends up in $long.
          (block $fresh
            (if (i64.eq (i64.load (local.get $long)) (local.get $word))
              (then (br_if $fresh (i32.ge_u (local.get $long) (local.get $history)))))
            (block $hasShort
              (if (i32.eq (i32.load (local.get $short)) (i32.wrap_i64 (local.get $word)))
                (then (br_if $hasShort (i32.ge_u (local.get $short) (local.get $history)))))
              ;; The longer nothing is found, the longer the steps.
              (local.set $at (i32.add (i32.add (local.get $at) (i32.const 1))
                                      (i32.shr_u (i32.sub (local.get $at) (local.get $anchor)) (i32.const 7))))
              (br $search))
            ;; A long match at the next byte is better than a short one here.
            (local.set $word (i64.load offset=1 (local.get $at)))
            (local.set $slot (i32.add (local.get $longs) (i32.shl (i32.wrap_i64
              (i64.shr_u (i64.mul (local.get $word) (i64.const 0x9e3779b97f4a7c15)) (local.get $shift))) (i32.const 2))))
            (local.set $long (i32.load (local.get $slot)))
            (i32.store (local.get $slot) (i32.add (local.get $at) (i32.const 1)))
            (if (i32.and (i64.eq (i64.load (local.get $long)) (local.get $word)) (i32.ge_u (local.get $long) (local.get $history)))
              (then (local.set $at (i32.add (local.get $at) (i32.const 1))))
              (else (local.set $long (local.get $short)))))
          (local.set $second (local.get $first))
          (local.set $first (i32.sub (local.get $at) (local.get $long)))
          (local.set $offset (i32.add (local.get $first) (i32.const 3))))

        (loop $match
          (local.set $end (i32.add (local.get $at) (i32.const 4)))
          (local.set $slot (i32.add (local.get $at) (i32.const 2)))
          (loop $forward
            (local.set $word (i64.xor (i64.load (local.get $end)) (i64.load (i32.sub (local.get $end) (local.get $first)))))
            (local.set $end (i32.add (local.get $end) (i32.shr_u (i32.wrap_i64 (i64.ctz (local.get $word))) (i32.const 3))))
            (if (i64.eqz (local.get $word)) (then (br_if $forward (i32.lt_u (local.get $end) (local.get $inEnd))))))
          (local.set $end (select (local.get $end) (local.get $inEnd) (i32.lt_u (local.get $end) (local.get $inEnd))))
          ;; Offset 1 means another distance after no literals, so such a match keeps its start.
          (block $stop
            (br_if $stop (i32.eq (local.get $offset) (i32.const 1)))
            (loop $back
              (br_if $stop (i32.eq (local.get $at) (local.get $anchor)))
              (local.set $short (i32.sub (local.get $at) (i32.const 1)))
              (local.set $long (i32.sub (local.get $short) (local.get $first)))
              (br_if $stop (i32.ne (i32.load8_u (local.get $short)) (i32.load8_u (local.get $long))))
              (br_if $stop (i32.lt_u (local.get $long) (local.get $history)))
              (local.set $at (local.get $short))
              (br $back)))

          (local.set $count (i32.sub (local.get $at) (local.get $anchor)))
          (local.set $short (i32.const 0))
          (loop $copy
            (v128.store (i32.add (local.get $literal) (local.get $short)) (v128.load (i32.add (local.get $anchor) (local.get $short))))
            (br_if $copy (i32.lt_u (local.tee $short (i32.add (local.get $short) (i32.const 16))) (local.get $count))))
          (local.set $literal (i32.add (local.get $literal) (local.get $count)))
          (i32.store (local.get $sequence) (local.get $count))
          (i32.store offset=4 (local.get $sequence) (i32.sub (i32.sub (local.get $end) (local.get $at)) (i32.const 3)))
          (i32.store offset=8 (local.get $sequence) (local.get $offset))
          (local.set $sequence (i32.add (local.get $sequence) (i32.const 16)))
          (local.set $at (local.tee $anchor (local.get $end)))
          (br_if $done (i32.gt_u (local.get $at) (local.get $limit)))

          ;; A place near each end of the match goes into the tables.
          (local.set $word (i64.load (local.get $slot)))
          (i32.store (i32.add (local.get $longs) (i32.shl (i32.wrap_i64
            (i64.shr_u (i64.mul (local.get $word) (i64.const 0x9e3779b97f4a7c15)) (local.get $shift))) (i32.const 2))) (local.get $slot))
          (i32.store (i32.add (local.get $shorts) (i32.shl (i32.wrap_i64
            (i64.shr_u (i64.mul (local.get $word) (i64.const 0x9e3779b97f000000)) (local.get $shift))) (i32.const 2))) (local.get $slot))
          (local.set $slot (i32.sub (local.get $at) (i32.const 2)))
          (i32.store (i32.add (local.get $longs) (i32.shl (i32.wrap_i64
            (i64.shr_u (i64.mul (i64.load (local.get $slot)) (i64.const 0x9e3779b97f4a7c15)) (local.get $shift))) (i32.const 2))) (local.get $slot))
          (local.set $slot (i32.sub (local.get $at) (i32.const 1)))
          (i32.store (i32.add (local.get $shorts) (i32.shl (i32.wrap_i64
            (i64.shr_u (i64.mul (i64.load (local.get $slot)) (i64.const 0x9e3779b97f000000)) (local.get $shift))) (i32.const 2))) (local.get $slot))

          ;; A match at the second distance may follow at once.
          (br_if $search (i32.ne (i32.load (local.get $at)) (i32.load (i32.sub (local.get $at) (local.get $second)))))
          (local.get $first)
          (local.set $first (local.get $second))
          (local.set $second)
          (local.set $offset (i32.const 1))
          (br $match))))

    (local.set $count (i32.sub (local.get $inEnd) (local.get $anchor)))
    (memory.copy (local.get $literal) (local.get $anchor) (local.get $count))
    (i32.store (local.get $state) (local.get $first))
    (i32.store offset=4 (local.get $state) (local.get $second))
    (i32.store offset=8 (local.get $state) (i32.add (local.get $literal) (local.get $count)))
    (local.get $sequence)))
