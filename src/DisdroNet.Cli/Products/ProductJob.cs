using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Scattering;
using DisdroNet.Formats.Products;

namespace DisdroNet.Cli.Products;

/// <summary>What the user asked of <c>disdronet products</c>.</summary>
internal sealed record ProductJob(string Folder, TimeSpan Step, ProductFormat Format, EventRule EventRule)
{
    /// <summary>Null for the steps themselves.</summary>
    public ProductSummary? Summary { get; init; }

    public DateTime? From { get; init; }

    public DateTime? To { get; init; }

    /// <summary>Null for standard output.</summary>
    public string? OutFile { get; init; }

    public required VariableChoice Variables { get; init; }

    public RadarSettings? Radar { get; init; }

    /// <summary>Whether the reflectivity series is kept out of the calibration, whatever the station says.</summary>
    public bool WithoutRadar { get; init; }

    public required CalibrationSettings Calibration { get; init; }

    /// <summary>Null where no other sensor is to lend its shape.</summary>
    public string? NetworkFolder { get; init; }

    public string? CalibrationFile { get; init; }

    public bool AsReported { get; init; }

    public bool SilenceIsDry { get; init; }
}
