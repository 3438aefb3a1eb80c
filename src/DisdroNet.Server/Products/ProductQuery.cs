using DisdroNet.Core;
using DisdroNet.Core.Scattering;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Dashboard.Links;
using Microsoft.AspNetCore.Mvc;

namespace DisdroNet.Server.Products;

/// <summary>Which of a station's steps are wanted.</summary>
/// <param name="From">The start, in UTC unless it has an offset. With neither end, the span is the latest rain; with one, the other is the record's.</param>
/// <param name="To">The end, which is not included. The span is widened to whole steps.</param>
/// <param name="StepS">Whole seconds from 10 to 86,400. The default is 60.</param>
/// <param name="SilenceIsDry">The caller's word that the sensor ran all the time.</param>
/// <param name="AsReported">Takes the sizes in the spectra as they are, uncalibrated.</param>
/// <param name="RadarGhz">Adds DBZH, ZDR, KDP, AH, ADP, RHOHV and DELTAHV at this frequency, from 2 to 100.</param>
/// <param name="RadarBand">In place of radarGhz: S, C, X, Ku, K, Ka or W.</param>
/// <param name="TemperatureC">Of the drops, from -20 to 50. The default is the station's weather, or else 10.</param>
/// <param name="CantingDeg">The standard deviation of the drops' tilt, from 0 to 90. The default is 10.</param>
/// <param name="DropShape">thurai2007 (the default), brandes2002, beard-chuang1987, pruppacher-beard1970 or sphere.</param>
/// <param name="Beam">The radar's beam: horizontal (the default) or vertical.</param>
/// <param name="WithoutRadar">Sizes the drops by calibrations that leave out the station's reflectivity series, so that events give the radar's bias.</param>
internal sealed record ProductQuery(
    [FromQuery(Name = "from")] DateTimeOffset? From,
    [FromQuery(Name = "to")] DateTimeOffset? To,
    [FromQuery(Name = "stepS")] double? StepS,
    [FromQuery(Name = "silenceIsDry")] bool? SilenceIsDry,
    [FromQuery(Name = "asReported")] bool? AsReported,
    [FromQuery(Name = "radarGhz")] double? RadarGhz = null,
    [FromQuery(Name = "radarBand")] string? RadarBand = null,
    [FromQuery(Name = "temperatureC")] double? TemperatureC = null,
    [FromQuery(Name = "cantingDeg")] double? CantingDeg = null,
    [FromQuery(Name = "dropShape")] string? DropShape = null,
    [FromQuery(Name = "beam")] string? Beam = null,
    [FromQuery(Name = "withoutRadar")] bool? WithoutRadar = null)
{
    public static ProductQuery Of(PageLink link) => new(
        link.Time("from"), link.Time("to"), link.Number("stepS"), link.IsOn("silenceIsDry"), link.IsOn("asReported"),
        link.Number("radarGhz"), link.Text("radarBand"), link.Number("temperatureC"), link.Number("cantingDeg"), link.Text("dropShape"), link.Text("beam"),
        link.IsOn("withoutRadar"));

    /// <returns>Null where no radar variables are wanted.</returns>
    /// <exception cref="BadInputException">A setting is out of range, or has no frequency to go with.</exception>
    public RadarSettings? Radar()
    {
        var radar = (RadarGhz, RadarBand) switch
        {
            (null, null) => null,
            ({ } frequency, null) => RadarSettings.AtGHz(frequency),
            (null, { } band) => RadarSettings.InBand(band),
            _ => throw new BadInputException("Give only one of radarGhz and radarBand."),
        };
        if (radar is null)
        {
            return (TemperatureC, CantingDeg, DropShape, Beam) is (null, null, null, null) ? null
                : throw new BadInputException("temperatureC, cantingDeg, dropShape and beam need radarGhz or radarBand.");
        }

        return radar with
        {
            TemperatureC = TemperatureC,
            CantingDeg = CantingDeg ?? radar.CantingDeg,
            Shape = Downloads.ChoiceOf("dropShape", DropShape, Enum.GetValues<DropShape>()),
            Beam = Downloads.ChoiceOf("beam", Beam, Enum.GetValues<RadarBeam>()),
        };
    }
}

/// <summary>How steps are to be written.</summary>
/// <param name="Format">json (the default), csv, netcdf or parquet.</param>
/// <param name="Variables">Names with commas between them, such as R,Z,Dm,ND. The default is all.</param>
/// <param name="Points">Thins a station's steps to at most so many, for a plot. The highest rain rates and the gaps stay.</param>
internal sealed record StepOutput(
    [FromQuery(Name = "format")] string? Format, [FromQuery(Name = "variables")] string? Variables, [FromQuery(Name = "points")] int? Points)
{
    public ProductFormat ChosenFormat() => Downloads.ChoiceOf("format", Format, ProductFormat.Json, ProductFormat.Csv, ProductFormat.NetCdf, ProductFormat.Parquet);

    /// <summary>Checked before the products are computed, so that a misspelt name is refused at once.</summary>
    public Func<ProductFeed, ProductFeed> Shaping(ProductQuery query)
    {
        var choice = VariableChoice.Parse(Variables, hasRadar: query.Radar() is not null);
        var most = (int)QueryLimits.Require(Points ?? int.MaxValue, "points", Core.Products.Thinning.FewestPoints, int.MaxValue);
        return feed => feed.Thinned(most) with { Header = choice.ApplyTo(feed.Header) };
    }
}
