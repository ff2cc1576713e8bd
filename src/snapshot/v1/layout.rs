//! The layout of version 1. Frozen: users' files depend on the order and type of every field here.
//!
//! Postcard reads by position and ignores names. The names are those of the chunks' fields, which
//! `Serialize` writes; what it skips has a chunk of its own, or follows from the model.

use serde::{Deserialize, Serialize, Serializer};
use serde_bytes::ByteBuf;

use super::list::List;

#[derive(Deserialize)]
pub struct State {
    pub machine: Machine,
    pub start_up_keys: String,
    pub keys: KeyQueue,
    pub transcript: Transcript,
    pub shell: Option<Shell>,
}

#[derive(Deserialize, Serialize)]
pub struct Machine {
    pub model: Model,
    pub memory_kb: u32,
    #[serde(skip_serializing)]
    pub cpu: Cpu,
    #[serde(skip_serializing)]
    pub board: Board,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Model {
    Apple1,
    Apple2,
    Apple2p,
    Apple2e,
    Apple2ee,
    Apple3,
}

#[derive(Deserialize)]
pub enum Board {
    Apple1(Box<Apple1>),
    Apple2(Box<Apple2>),
    Apple3(Box<Apple3>),
}

#[derive(Deserialize, Serialize)]
pub struct Cpu {
    #[serde(skip_serializing)]
    _chip: Chip,
    pub registers: Registers,
    pub next: Next,
    pub nmi_level: bool,
    pub nmi_latched: bool,
    pub cycles_done: List<Pins, 8>,
}

#[derive(Deserialize)]
pub enum Chip {
    Nmos,
    Cmos,
}

#[derive(Deserialize, Serialize)]
pub struct Registers {
    pub pc: u16,
    pub a: u8,
    pub x: u8,
    pub y: u8,
    pub s: u8,
    pub p: u8,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Next {
    Instruction,
    Interrupt,
    Reset,
    Jammed,
}

#[derive(Deserialize, Serialize)]
pub struct Pins {
    pub irq: bool,
    pub nmi: bool,
    pub data: u8,
}

#[derive(Deserialize, Serialize)]
pub struct Common {
    pub cycles: u64,
    #[serde(skip_serializing)]
    pub probes: Probes,
    #[serde(skip_serializing)]
    pub calendar: Calendar,
    #[serde(skip_serializing)]
    pub speaker: Speaker,
    #[serde(skip_serializing)]
    pub game_port: GamePort,
    pub key_held: bool,
    pub irq: bool,
}

#[derive(Deserialize, Serialize)]
pub struct Probes {
    pub output: List<(u64, u8), { 1 << 20 }>,
    pub polls: KeyPolls,
    pub polled: bool,
    pub key_reads: u32,
}

#[derive(Deserialize, Serialize)]
pub struct KeyPolls {
    pub count: u64,
    pub cycle: u64,
    pub pc: u16,
    pub streak: u32,
    pub streak_start: u64,
    pub first: u64,
    pub blocked: bool,
}

#[derive(Deserialize, Serialize)]
pub struct Calendar {
    pub year: u16,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    pub set_at: u64,
}

#[derive(Deserialize, Serialize)]
pub struct Speaker {
    pub level: i16,
    pub moves: u64,
}

#[derive(Deserialize, Serialize)]
pub struct GamePort {
    pub buttons: [bool; 3],
    pub paddles: [u8; 4],
    pub pulse_ends: [u64; 4],
}

#[derive(Deserialize, Serialize)]
pub struct Apple1 {
    #[serde(skip_serializing)]
    pub common: Common,
    #[serde(skip_serializing)]
    pub memory: ByteBuf,
    #[serde(skip_serializing)]
    pub pia: Pia,
    pub key: u8,
    #[serde(skip_serializing)]
    pub terminal: Terminal,
    #[serde(skip_serializing)]
    pub ata: Ata,
}

#[derive(Deserialize, Serialize)]
pub struct Pia {
    pub a: PiaPort,
    pub b: PiaPort,
}

#[derive(Deserialize, Serialize)]
pub struct PiaPort {
    pub output: u8,
    pub direction: u8,
    pub control: u8,
}

#[derive(Deserialize, Serialize)]
pub struct Terminal {
    pub cells: ByteBuf,
    pub cursor: u64,
    pub latest: Option<u8>,
    pub ready_at: u64,
}

#[derive(Deserialize, Serialize)]
pub struct Ata {
    #[serde(skip_serializing)]
    pub drives: [DriveState; 2],
    pub address: [u8; 4],
    pub count: u8,
    pub feature: u8,
    pub error: u8,
    pub eight_bit: bool,
    pub transfer: Transfer,
    pub position: u16,
    pub buffer: ByteBuf,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Transfer {
    None,
    Reading,
    Writing,
}

#[derive(Deserialize)]
pub struct DriveState {
    _kind: DriveKind,
    pub disk: Option<Medium>,
    pub protected: bool,
    pub failing: bool,
    pub lit_until: u64,
}

#[derive(Deserialize)]
pub enum DriveKind {
    Block,
    Floppy,
}

#[derive(Deserialize)]
pub enum Medium {
    Blocks(Blocks),
    Floppy(Floppy),
}

#[derive(Deserialize, Serialize)]
pub struct Blocks {
    pub count: u32,
    pub changes: u64,
    pub nonzero: List<(u32, ByteBuf), 0x1_0000>,
}

#[derive(Deserialize, Serialize)]
pub struct Floppy {
    pub tracks: List<(ByteBuf, u64), 256>,
    pub map: List<Option<u8>, 160>,
    pub bit_time: u8,
    pub changes: u64,
}

#[derive(Deserialize)]
pub enum Slot {
    Empty,
    Block(Box<BlockCard>),
    Disk2(Controller),
    Clock(ClockCard),
}

#[derive(Deserialize, Serialize)]
pub struct BlockCard {
    pub ata: Ata,
    pub high_read: u8,
    pub high_to_write: u8,
}

#[derive(Deserialize, Serialize)]
pub struct ClockCard {
    pub latched: [u8; 7],
}

#[derive(Deserialize, Serialize)]
pub struct Controller {
    pub drives: List<Drive, 4>,
    pub selected: Option<u64>,
    pub magnets: u8,
    pub settles_at: Option<u64>,
    pub motor_stops_at: u64,
    pub q6: bool,
    pub q7: bool,
    pub latch: u8,
    pub latch_started: bool,
    pub caught_up_to: u64,
    pub bit_phase: u8,
}

#[derive(Deserialize, Serialize)]
pub struct Drive {
    #[serde(skip_serializing)]
    pub state: DriveState,
    pub quarter_track: u8,
    pub position: u32,
    pub recent_bits: u8,
    pub noise: u32,
}

#[derive(Deserialize, Serialize)]
pub struct Apple2 {
    #[serde(skip_serializing)]
    pub common: Common,
    #[serde(skip_serializing)]
    pub memory: Apple2Memory,
    #[serde(skip_serializing)]
    pub slots: [Slot; 8],
    #[serde(skip_serializing)]
    _generation: Generation,
    #[serde(skip_serializing)]
    pub mode: Apple2Mode,
    pub key: u8,
    #[serde(skip_serializing)]
    pub console: OutputWatch,
}

#[derive(Deserialize, Serialize)]
pub struct Apple2Memory {
    #[serde(skip_serializing)]
    pub bytes: ByteBuf,
    #[serde(skip_serializing)]
    pub switches: Switches,
    #[serde(skip_serializing)]
    _expansion: Expansion,
    pub slots_with_rom: u8,
}

#[derive(Deserialize)]
pub enum Generation {
    Original,
    IIe,
    Enhanced,
}

#[derive(Deserialize)]
pub enum Expansion {
    None,
    LanguageCard,
    TextCard,
    ExtendedCard,
}

#[derive(Deserialize, Serialize)]
pub struct Switches {
    pub lc_bank1: bool,
    pub lc_read: bool,
    pub lc_write_protected: bool,
    pub lc_prewrite: bool,
    pub ramrd: bool,
    pub ramwrt: bool,
    pub altzp: bool,
    pub text_in_aux: Option<bool>,
    pub hires_in_aux: Option<bool>,
    pub intcxrom: bool,
    pub slotc3rom: bool,
    pub intc8rom: bool,
}

#[derive(Deserialize, Serialize)]
pub struct Apple2Mode {
    pub text: bool,
    pub mixed: bool,
    pub page2: bool,
    pub hires: bool,
    pub store80: bool,
    pub col80: bool,
    pub altcharset: bool,
    pub an3: bool,
}

#[derive(Deserialize, Serialize)]
pub struct OutputWatch {
    pub last_call: Option<OutputCall>,
    pub relay: Option<u16>,
}

#[derive(Deserialize, Serialize)]
pub struct OutputCall {
    pub character: u8,
    pub hook: u16,
    pub stack: u8,
    pub returns_to: [u8; 2],
}

#[derive(Deserialize, Serialize)]
pub struct Apple3 {
    #[serde(skip_serializing)]
    pub common: Common,
    pub spare_ticks: u8,
    #[serde(skip_serializing)]
    pub memory: Apple3Memory,
    pub x_byte: u8,
    #[serde(skip_serializing)]
    pub via_d: Via,
    #[serde(skip_serializing)]
    pub via_e: Via,
    pub acia: [u8; 2],
    #[serde(skip_serializing)]
    pub clock: Mm58167,
    #[serde(skip_serializing)]
    pub keyboard: Keyboard,
    #[serde(skip_serializing)]
    pub ramp: Ramp,
    #[serde(skip_serializing)]
    pub sound: Sound,
    #[serde(skip_serializing)]
    pub floppies: Floppies,
    #[serde(skip_serializing)]
    pub slots: [Slot; 8],
    #[serde(skip_serializing)]
    pub mode: Apple3Mode,
    pub font: ByteBuf,
    pub loading_font: bool,
    pub vectored: bool,
    #[serde(skip_serializing)]
    pub sos: SosWatch,
}

#[derive(Deserialize, Serialize)]
pub struct Apple3Memory {
    #[serde(skip_serializing)]
    pub bytes: ByteBuf,
    #[serde(skip_serializing)]
    _banks: u8,
    pub environment: u8,
    pub zero_page: u8,
    pub bank: u8,
}

#[derive(Deserialize, Serialize)]
pub struct Via {
    pub a: ViaPort,
    pub b: ViaPort,
    pub timer_1: Timer,
    pub reloaded_at: u64,
    pub timer_2: Timer,
    pub pulses_left: u16,
    pub sr: u8,
    pub shifts_left: u8,
    pub acr: u8,
    pub pcr: u8,
    pub ifr: u8,
    pub ier: u8,
    pub high_lines: u8,
}

#[derive(Deserialize, Serialize)]
pub struct ViaPort {
    pub output: u8,
    pub direction: u8,
}

#[derive(Deserialize, Serialize)]
pub struct Timer {
    pub latch: u16,
    pub expires: u64,
    pub armed: bool,
}

#[derive(Deserialize, Serialize)]
pub struct Mm58167 {
    pub setting: Option<([u8; 6], u64)>,
    pub latches: Option<[u8; 8]>,
}

#[derive(Deserialize, Serialize)]
pub struct Keyboard {
    pub code: u8,
    pub modifiers: u8,
}

#[derive(Deserialize, Serialize)]
pub struct Ramp {
    pub channel: u8,
    pub ends_at: u64,
}

#[derive(Deserialize, Serialize)]
pub struct Sound {
    pub toggled: bool,
    pub dac: u8,
    pub beep_edges_left: u8,
    pub next_beep_edge: u64,
}

#[derive(Deserialize, Serialize)]
pub struct Floppies {
    pub controller: Controller,
    pub external: bool,
    pub selects: u8,
    pub phases: u8,
    pub switched: [bool; 4],
    pub connected: Option<u64>,
}

#[derive(Deserialize, Serialize)]
pub struct Apple3Mode {
    pub vm0: bool,
    pub vm1: bool,
    pub page2: bool,
    pub vm3: bool,
    pub fine_scroll: bool,
}

#[derive(Deserialize, Serialize)]
pub struct SosWatch {
    pub call: Option<(SosCall, u16)>,
    pub returns_to: u16,
    pub references: ByteBuf,
    pub device: Option<u8>,
    pub arguments_left: u8,
    pub other_half: Option<u8>,
    pub echo: bool,
    pub echoed: ByteBuf,
    pub screen_reported: bool,
    pub next_poll: Option<u64>,
}

#[derive(Deserialize)]
pub enum SosCall {
    Open,
    GetDevice,
    Read(u8),
    CountKeys,
}

#[derive(Deserialize, Serialize)]
pub struct KeyQueue {
    pub queue: List<Key, { 1 << 20 }>,
    pub start_up_keys: u64,
    pub last_press: u64,
    #[serde(skip_serializing)]
    pub idle_detector: IdleDetector,
    pub program_polls: Option<(u32, u64)>,
    pub playing: bool,
    pub running: Option<(String, u64)>,
    pub boot_cycles: Option<u64>,
}

#[derive(Deserialize, Serialize)]
pub struct Key {
    pub code: u8,
    pub pace: Pace,
    pub ends: Option<String>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Pace {
    Live,
    Polled,
    Awaited,
}

#[derive(Deserialize, Serialize)]
pub struct IdleDetector {
    pub polls: Option<(u64, u64)>,
    pub period: Option<IdlePeriod>,
}

#[derive(Deserialize, Serialize)]
pub struct IdlePeriod {
    pub start: u64,
    pub first: ActivitySample,
    pub latest: Option<ActivitySample>,
    pub other_screen: Option<ByteBuf>,
    pub blinks: u8,
    pub blocked: bool,
    pub is_wait: bool,
}

#[derive(Deserialize, Serialize)]
pub struct ActivitySample {
    pub cycle: u64,
    pub registers: Registers,
    pub ram: ByteBuf,
    pub screen: ByteBuf,
    pub sounds: u64,
}

#[derive(Deserialize, Serialize)]
pub struct Transcript {
    pub muted: bool,
}

#[derive(Deserialize, Serialize)]
pub struct Shell {
    pub begin: u16,
    pub end: u16,
    pub crash: u16,
    pub result: u16,
    pub error: u16,
    pub phase: Phase,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Phase {
    Booting,
    Running,
    Returned(i16),
    Refused,
    Crashed,
    Over,
}

impl Serialize for SosCall {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // A read was known by where its list has the count.
        serializer.serialize_str(match self {
            Self::Open => "open",
            Self::GetDevice => "get_device",
            Self::Read(6) => "read",
            Self::Read(_) => "device_read",
            Self::CountKeys => "count_keys",
        })
    }
}
