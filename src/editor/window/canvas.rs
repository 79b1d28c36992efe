//! Paints egui's output with OpenGL. What it makes on the graphics card goes with the window's context.
#![allow(unsafe_code, reason = "OpenGL is a C interface")]

use std::error::Error;
use std::sync::Arc;

use baseview::WindowContext;
use baseview::gl::GlContext;
use egui::{ClippedPrimitive, TexturesDelta};
use egui_glow::{Painter, glow};

pub struct Canvas {
    context: GlContext,
    painter: Painter,
}

/// The host may draw on this thread too, so our context is current only while we use it.
fn with_current<T>(context: &GlContext, work: impl FnOnce() -> T) -> Result<T, Box<dyn Error>> {
    // SAFETY: the context is used on its window's thread alone.
    unsafe {
        context.make_current()?;
        let result = work();
        context.make_not_current()?;
        Ok(result)
    }
}

impl Canvas {
    pub fn new(window: &WindowContext) -> Result<Self, Box<dyn Error>> {
        let context = window.gl_context().ok_or("the window has no OpenGL context")?;
        let painter = with_current(&context, || {
            // SAFETY: the functions are those of the current context.
            let gl =
                unsafe { glow::Context::from_loader_function_cstr(|name| context.get_proc_address(name)) };
            let is_dithered = true;
            Painter::new(Arc::new(gl), "", None, is_dithered)
        })??;
        Ok(Self { context, painter })
    }

    pub fn largest_texture(&self) -> usize {
        self.painter.max_texture_side()
    }

    pub fn paint(
        &mut self,
        pixels: [u32; 2],
        scale: f32,
        primitives: &[ClippedPrimitive],
        textures: &mut TexturesDelta,
    ) -> Result<(), Box<dyn Error>> {
        Ok(with_current(&self.context, || {
            self.painter.clear(pixels, [0.0, 0.0, 0.0, 1.0]);
            self.painter.paint_and_update_textures(pixels, scale, primitives, textures);
            self.context.swap_buffers()
        })??)
    }
}
