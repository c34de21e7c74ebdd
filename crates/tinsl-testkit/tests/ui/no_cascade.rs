// Only the mistakes in the effects are reported, and nothing in the Rust that uses them.
use tinsl::wgpu;

tinsl::tinsl! {
    effect Broken {
        struct Light { vec2 at; }
        option Quality { low, high } quality;
        input mask;
        uniform float gain;
        uniform Light light;
        uniform flaot typo;
        pub fn halve(float x) { return x / 2; }
        { frag(mask) * gain * typo; }
    }

    effect Unread = 0;
}

fn draw(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    encoder: &mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
) -> Result<(), tinsl::Error> {
    let mut broken = Broken::new(device, queue, wgpu::TextureFormat::Rgba8Unorm)?;
    broken.set_gain(Broken::halve(broken.typo()));
    broken.set_typo(0.5);
    broken.set_light(BrokenLight { at: [0.0; 2] });
    broken.set_quality(BrokenQuality::High);
    broken.set_uniforms(BrokenUniforms { typo: 1.0, ..Default::default() });
    broken.render(encoder, BrokenInputs { image: view, mask: view }, view)?;

    let mut unread = <Unread as tinsl::Effect>::new(device, queue, wgpu::TextureFormat::R8Unorm)?;
    unread.set_anything(Unread::PARAMETERS.len());
    unread.render(encoder, view, view)
}

fn main() {}
