;; Writes the literals and copies of a raw Snappy block. It may read and write up to 16 bytes past either end.
(module
  (import "kernel" "memory" (memory 1))
  (import "kernel" "findMatches" (func $findMatches (param i32 i32 i32) (result i32)))

  (func $literal (param $out i32) (param $from i32) (param $length i32) (result i32)
    (local $extra i32) (local $code i32)
    (if (i32.eqz (local.get $length)) (then (return (local.get $out))))
    (local.set $code (i32.sub (local.get $length) (i32.const 1)))
    (if (i32.ge_u (local.get $code) (i32.const 60))
      (then
        (i32.store offset=1 (local.get $out) (local.get $code))
        (local.set $extra (i32.shr_u (i32.sub (i32.const 39) (i32.clz (local.get $code))) (i32.const 3)))
        (local.set $code (i32.add (local.get $extra) (i32.const 59)))))
    (i32.store8 (local.get $out) (i32.shl (local.get $code) (i32.const 2)))
    (local.set $out (i32.add (i32.add (local.get $out) (local.get $extra)) (i32.const 1)))
    (memory.copy (local.get $out) (local.get $from) (local.get $length))
    (i32.add (local.get $out) (local.get $length)))

  ;; Gives the end of the output.
  (func (export "encode") (param $in i32) (param $inEnd i32) (param $out i32) (result i32)
    (local $anchor i32) (local $match i32) (local $matchesEnd i32) (local $length i32) (local $distance i32) (local $isShort i32)
    (local.set $anchor (local.get $in))
    (loop $batch
      (local.set $matchesEnd (call $findMatches (local.get $in) (local.get $anchor) (local.get $inEnd)))
      (local.set $match (i32.const 0x8000))
      (loop $next
        (if (i32.lt_u (local.get $match) (local.get $matchesEnd))
          (then
            (local.set $length (i32.sub (i32.load (local.get $match)) (local.get $anchor)))
            (if (i32.le_u (local.get $length) (i32.const 16))
              (then
                (i32.store8 (local.get $out) (i32.shl (i32.sub (local.get $length) (i32.const 1)) (i32.const 2)))
                (v128.store offset=1 (local.get $out) (v128.load (local.get $anchor)))
                (local.set $out (i32.add (i32.add (local.get $out) (local.get $length)) (i32.ne (local.get $length) (i32.const 0)))))
              (else (local.set $out (call $literal (local.get $out) (local.get $anchor) (local.get $length)))))

            (local.set $anchor (i32.load offset=4 (local.get $match)))
            (local.set $length (i32.sub (local.get $anchor) (i32.load (local.get $match))))
            (local.set $distance (i32.load offset=8 (local.get $match)))
            ;; A copy holds at most 64 bytes.
            (loop $long
              (if (i32.gt_u (local.get $length) (i32.const 64))
                (then
                  (i32.store (local.get $out) (i32.or (i32.shl (local.get $distance) (i32.const 8)) (i32.const 0xfe)))
                  (local.set $out (i32.add (local.get $out) (i32.const 3)))
                  (local.set $length (i32.sub (local.get $length) (i32.const 64)))
                  (br $long))))
            ;; One of 4 to 11 bytes from less than 2 KB back takes two bytes, and any other three.
            (local.set $isShort (i32.and (i32.lt_u (i32.sub (local.get $length) (i32.const 4)) (i32.const 8))
                                         (i32.lt_u (local.get $distance) (i32.const 2048))))
            (i32.store (local.get $out) (i32.add
              (i32.add (i32.shl (local.get $distance) (i32.const 8)) (i32.shl (local.get $length) (i32.const 2)))
              (select (i32.sub (i32.and (i32.shr_u (local.get $distance) (i32.const 3)) (i32.const 0xe0)) (i32.const 15))
                      (i32.const -2)
                      (local.get $isShort))))
            (local.set $out (i32.sub (i32.add (local.get $out) (i32.const 3)) (local.get $isShort)))
            (local.set $match (i32.add (local.get $match) (i32.const 12)))
            (br $next))))
      (br_if $batch (i32.eq (local.get $matchesEnd) (i32.const 0xb000))))
    (call $literal (local.get $out) (local.get $anchor) (i32.sub (local.get $inEnd) (local.get $anchor)))))
