using MudBlazor;

namespace DisdroNet.Server.Dashboard.Layout;

/// <summary>The look of the pages. Charts take it as a cascading value.</summary>
public sealed record Theme(bool IsDark)
{
    // The reader's own fonts, so that no page asks the internet for anything.
    internal static string[] Fonts { get; } = ["system-ui", "Segoe UI", "Roboto", "Liberation Sans", "Arial", "sans-serif"];

    internal static MudTheme Mud { get; } = new()
    {
        PaletteLight = new PaletteLight
        {
            Primary = "#0b63a5",
            Success = "#00795b",
            Warning = "#9a5b00",
            Error = "#b83a00",
            Info = "#0b63a5",
            Background = "#f4f6f8",
            AppbarBackground = "#12314a",
            TextPrimary = "#1c2833",
            TextSecondary = "#55626e",
        },
        PaletteDark = new PaletteDark
        {
            Primary = "#6cbdf0",
            PrimaryContrastText = "#10171e",
            Success = "#3fc9a2",
            Warning = "#f0b440",
            Error = "#ff8a5c",
            Info = "#6cbdf0",
            Background = "#10171e",
            Surface = "#1a242e",
            AppbarBackground = "#0b1117",
            DrawerBackground = "#1a242e",
            TextPrimary = "#e3e9ee",
            TextSecondary = "#a3b0bb",
        },
        Typography = new Typography { Default = new DefaultTypography { FontFamily = Fonts }, Button = new ButtonTypography { TextTransform = "none" } },
    };

    internal Palette Palette => IsDark ? Mud.PaletteDark : Mud.PaletteLight;
}
