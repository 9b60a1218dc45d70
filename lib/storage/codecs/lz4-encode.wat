;; Writes a raw LZ4 block. It may read and write up to 16 bytes past either end.
(module
  (import "kernel" "memory" (memory 1))
  (import "kernel" "findMatches" (func $findMatches (param i32 i32 i32) (result i32)))

  ;; What a length has above 15 follows its token, as bytes that add up to it.
  (func $longLength (param $out i32) (param $length i32) (result i32)
    (local.set $length (i32.sub (local.get $length) (i32.const 15)))
    (loop $next
      (if (i32.ge_u (local.get $length) (i32.const 255))
        (then
          (i32.store8 (local.get $out) (i32.const 255))
          (local.set $out (i32.add (local.get $out) (i32.const 1)))
          (local.set $length (i32.sub (local.get $length) (i32.const 255)))
          (br $next))))
    (i32.store8 (local.get $out) (local.get $length))
    (i32.add (local.get $out) (i32.const 1)))

  ;; Writes a token with no match length yet, and its literals.
  (func $literals (param $out i32) (param $from i32) (param $length i32) (result i32)
    (i32.store8 (local.get $out)
      (select (i32.shl (local.get $length) (i32.const 4)) (i32.const 0xf0) (i32.lt_u (local.get $length) (i32.const 15))))
    (local.set $out (i32.add (local.get $out) (i32.const 1)))
    (if (i32.ge_u (local.get $length) (i32.const 15))
      (then (local.set $out (call $longLength (local.get $out) (local.get $length)))))
    (memory.copy (local.get $out) (local.get $from) (local.get $length))
    (i32.add (local.get $out) (local.get $length)))

  ;; Gives the end of the output.
  (func (export "encode") (param $in i32) (param $inEnd i32) (param $out i32) (result i32)
    (local $anchor i32) (local $match i32) (local $matchesEnd i32) (local $length i32) (local $token i32) (local $high i32)
    (local.set $anchor (local.get $in))
    (loop $batch
      (local.set $matchesEnd (call $findMatches (local.get $in) (local.get $anchor) (local.get $inEnd)))
      (local.set $match (i32.const 0x8000))
      (loop $next
        (if (i32.lt_u (local.get $match) (local.get $matchesEnd))
          (then
            (local.set $token (local.get $out))
            (local.set $length (i32.sub (i32.load (local.get $match)) (local.get $anchor)))
            (if (i32.lt_u (local.get $length) (i32.const 15))
              (then
                (local.set $high (i32.shl (local.get $length) (i32.const 4)))
                (v128.store offset=1 (local.get $out) (v128.load (local.get $anchor)))
                (local.set $out (i32.add (i32.add (local.get $out) (local.get $length)) (i32.const 1))))
              (else
                (local.set $high (i32.const 0xf0))
                (local.set $out (call $literals (local.get $out) (local.get $anchor) (local.get $length)))))

            (local.set $anchor (i32.load offset=4 (local.get $match)))
            (local.set $length (i32.sub (i32.sub (local.get $anchor) (i32.load (local.get $match))) (i32.const 4)))
            (i32.store16 (local.get $out) (i32.load offset=8 (local.get $match)))
            (local.set $out (i32.add (local.get $out) (i32.const 2)))
            (if (i32.ge_u (local.get $length) (i32.const 15))
              (then
                (local.set $out (call $longLength (local.get $out) (local.get $length)))
                (local.set $length (i32.const 15))))
            (i32.store8 (local.get $token) (i32.or (local.get $high) (local.get $length)))
            (local.set $match (i32.add (local.get $match) (i32.const 12)))
            (br $next))))
      (br_if $batch (i32.eq (local.get $matchesEnd) (i32.const 0xb000))))
    (call $literals (local.get $out) (local.get $anchor) (i32.sub (local.get $inEnd) (local.get $anchor)))))
