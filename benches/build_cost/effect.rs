//! A large effect, in which every line is used and no two passes share a shader.

/// A hundred lines: a uniform, eleven functions and two passes, one of which can be merged.
fn section(number: usize) -> String {
    let mut text = format!("#[range(0., 2.)] uniform float amount{number} = 1.;\n");
    text += &format!(
        "fn smear{number}(vec2 axis) {{
  mut sum := vec4(0.);
  for (int i = -3; i <= 3; i++) {{
    sum += frag(npos + axis * float(i) * 1.{number}5 / res);
  }}
  return sum / 7.;
}}
"
    );
    for step in 0..10 {
        text += &format!(
            "fn tone{number}_{step}(vec4 c) {{
  // Lifts the shadows, then leans towards grey.
  grey := dot(c.rgb, vec3(.3, .59, .11));
  mut color := c.rgb * {number}.{step} + .01;
  if (grey > .{step}5) {{
    color = mix(color, vec3(grey), amount{number});
  }}
  return vec4(color, c.a);
}}
"
        );
    }
    let calls: String = (0..10).map(|step| format!("tone{number}_{step}(")).collect();
    text + &format!("{{ smear{number}(vec2(1., 0.)); }}\n{{ {calls}frag{}; }}\n", ")".repeat(10))
}

pub fn with_lines(lines: usize) -> String {
    let text: String = (0..lines / 100).map(section).collect();
    assert_eq!(text.lines().count(), lines);
    text
}
