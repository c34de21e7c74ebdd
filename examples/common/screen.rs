//! A winit window with a wgpu surface. Nothing here is particular to Tinsl.

use std::error::Error;
use std::sync::Arc;

use tinsl::wgpu;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// What a window shows.
pub trait App: Sized {
    fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
    ) -> Outcome<Self>;

    fn draw(&mut self, encoder: &mut wgpu::CommandEncoder, output: &wgpu::TextureView) -> Outcome;

    fn handle(&mut self, _event: &WindowEvent, _window: &Window) {}
}

/// Shows an `A` until its window is closed.
pub fn run<A: App>(title: &'static str) -> Outcome {
    let mut handler = Handler::<A> { title, screen: None, outcome: Ok(()) };
    let events = EventLoop::new().map_err(|error| format!("cannot open a window: {error}"))?;
    events.run_app(&mut handler)?;
    handler.outcome
}

struct Screen<A> {
    app: A,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    window: Arc<Window>,
}

impl<A: App> Screen<A> {
    fn open(events: &ActiveEventLoop, title: &str) -> Outcome<Self> {
        let attributes = Window::default_attributes()
            .with_title(title)
            .with_inner_size(LogicalSize::new(960, 540));
        let window = Arc::new(events.create_window(attributes)?);
        let display = Box::new(events.owned_display_handle());
        let instance = wgpu::Instance::new(
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(display),
        );
        let surface = instance.create_surface(window.clone())?;
        let wanted = wgpu::RequestAdapterOptions {
            compatible_surface: Some(&surface),
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&wanted))?;
        let descriptor =
            wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        let mut config = surface
            .get_default_config(&adapter, 1, 1)
            .ok_or("the adapter cannot draw to the window")?;
        config.present_mode = wgpu::PresentMode::AutoVsync;
        surface.configure(&device, &config);
        let app = A::new(&device, &queue, config.format)?;
        window.request_redraw();
        Ok(Self { app, surface, config, device, queue, window })
    }

    fn redraw(&mut self) -> Outcome {
        let (width, height) = self.window.inner_size().into();
        if width == 0 || height == 0 {
            return Ok(());
        }
        self.window.request_redraw();
        if (width, height) != (self.config.width, self.config.height) {
            (self.config.width, self.config.height) = (width, height);
            self.surface.configure(&self.device, &self.config);
        }
        use wgpu::CurrentSurfaceTexture::{Lost, Outdated, Suboptimal, Success};
        match self.surface.get_current_texture() {
            Success(frame) | Suboptimal(frame) => {
                let mut encoder = self.device.create_command_encoder(&Default::default());
                self.app.draw(&mut encoder, &frame.texture.create_view(&Default::default()))?;
                self.queue.submit([encoder.finish()]);
                self.window.pre_present_notify();
                self.queue.present(frame);
            }
            Outdated | Lost => self.surface.configure(&self.device, &self.config),
            _ => {}
        }
        Ok(())
    }
}

struct Handler<A> {
    title: &'static str,
    screen: Option<Screen<A>>,
    outcome: Outcome,
}

impl<A> Handler<A> {
    fn stop_on_error(&mut self, events: &ActiveEventLoop, outcome: Outcome) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl<A: App> ApplicationHandler for Handler<A> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let opened = Screen::open(events, self.title).map(|screen| self.screen = Some(screen));
        self.stop_on_error(events, opened);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = &mut self.screen else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested => {
                let drawn = screen.redraw();
                self.stop_on_error(events, drawn);
            }
            _ => screen.app.handle(&event, &screen.window),
        }
    }

    // The surface must go before the connection to the display does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}
