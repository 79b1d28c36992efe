//! Draws egui's triangles in software, so that screenshots need neither a display nor a GPU.
//! It blends premultiplied colours in gamma space, as the editor's OpenGL painter does.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use egui::epaint::{ClippedPrimitive, ImageData, Primitive, Vertex};
use egui::{ColorImage, Pos2, Rect, TextureId, TexturesDelta, pos2};
use tiny_skia::Pixmap;

#[derive(Clone, Default)]
pub struct Textures(Arc<Mutex<HashMap<TextureId, ColorImage>>>);

impl egui_kittest::TestRenderer for Textures {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        let mut textures = self.0.lock().unwrap();
        for (id, changes) in delta.set.drain() {
            for change in changes {
                let ImageData::Color(patch) = change.image;
                let Some([left, top]) = change.pos else {
                    textures.insert(id, (*patch).clone());
                    continue;
                };
                let whole = textures.get_mut(&id).unwrap();
                for (y, row) in patch.pixels.chunks(patch.size[0]).enumerate() {
                    whole.pixels[(top + y) * whole.size[0] + left..][..row.len()].copy_from_slice(row);
                }
            }
        }
        delta.clear();
    }
}

pub fn render(ctx: &egui::Context, output: &egui::FullOutput, textures: &Textures) -> Pixmap {
    let scale = output.pixels_per_point;
    let screen = ctx.content_rect() * scale;
    let mut image = Pixmap::new(screen.width().round() as u32, screen.height().round() as u32).unwrap();
    image.fill(tiny_skia::Color::BLACK);
    let textures = textures.0.lock().unwrap();
    for ClippedPrimitive { clip_rect, primitive } in ctx.tessellate(output.shapes.clone(), scale) {
        let Primitive::Mesh(mesh) = primitive else { continue };
        for triangle in mesh.indices.chunks(3) {
            let corners = [0, 1, 2].map(|corner| mesh.vertices[triangle[corner] as usize]);
            let corners = corners.map(|corner| Vertex { pos: corner.pos * scale, ..corner });
            fill(&mut image, (clip_rect * scale).intersect(screen), corners, &textures[&mesh.texture_id]);
        }
    }
    image
}

fn fill(image: &mut Pixmap, clip: Rect, corners: [Vertex; 3], texture: &ColorImage) {
    let [a, b, c] = corners.map(|corner| corner.pos);
    let area = side(a, b, c.x.into(), c.y.into());
    let bounds = Rect::from_points(&[a, b, c]).expand(1.0).intersect(clip);
    let width = image.width() as usize;
    for y in bounds.top().round() as usize..bounds.bottom().round() as usize {
        for x in bounds.left().round() as usize..bounds.right().round() as usize {
            // Sampling just off the centre gives a shared edge to exactly one of its triangles.
            let (px, py) = (x as f64 + 0.500_13, y as f64 + 0.500_07);
            let weights = [(b, c), (c, a), (a, b)].map(|(from, to)| (side(from, to, px, py) / area) as f32);
            if !weights.iter().all(|weight| (0.0..=1.0).contains(weight)) {
                continue;
            }
            let mix = |of: &dyn Fn(&Vertex) -> f32| (0..3).map(|i| weights[i] * of(&corners[i])).sum::<f32>();
            let texel = sample(texture, pos2(mix(&|corner| corner.uv.x), mix(&|corner| corner.uv.y)));
            let source = [0, 1, 2, 3].map(|i| mix(&|corner| corner.color[i].into()) * texel[i] / 255.0);
            for (below, above) in image.data_mut()[4 * (y * width + x)..][..3].iter_mut().zip(source) {
                *below = (above + f32::from(*below) * (1.0 - source[3] / 255.0)).round() as u8;
            }
        }
    }
}

fn side(from: Pos2, to: Pos2, x: f64, y: f64) -> f64 {
    let [from_x, from_y, to_x, to_y] = [from.x, from.y, to.x, to.y].map(f64::from);
    (to_x - from_x) * (y - from_y) - (to_y - from_y) * (x - from_x)
}

fn sample(texture: &ColorImage, uv: Pos2) -> [f32; 4] {
    let [width, height] = texture.size;
    let (x, y) = ((uv.x * width as f32 - 0.5).max(0.0), (uv.y * height as f32 - 0.5).max(0.0));
    let texel =
        |dx: usize, dy: usize| texture[((x as usize + dx).min(width - 1), (y as usize + dy).min(height - 1))];
    [0, 1, 2, 3].map(|i| {
        let across = |dy| egui::lerp(f32::from(texel(0, dy)[i])..=f32::from(texel(1, dy)[i]), x.fract());
        egui::lerp(across(0)..=across(1), y.fract())
    })
}
