using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>Where a <see cref="NetworkCalibrator"/> finds a network's stations and their data.</summary>
public interface IStationSource
{
    /// <returns>Null where there is no such station.</returns>
    Task<Station?> FindAsync(string id);

    /// <returns>All the station's wet hours, in order of time.</returns>
    Task<IReadOnlyList<WetHour>> ReadHoursAsync(Station station);

    /// <param name="window">It may be another station's.</param>
    Task<Observations> ReadAsync(Station station, RainWindow window);

    /// <summary>The spreads that the sensors of a model state. Names of models are compared by <see cref="Sensor.ModelNames"/>.</summary>
    Task<IReadOnlyList<AmplitudeSpread>> ReadSpreadsAsync(string model);

    /// <summary>
    /// The sensors of a model, each with the <see cref="CalibrationResult.Evidence"/> of its recent rain. It is enough to give those that
    /// lend their shape, and of these the <see cref="NetworkCalibrator.MostLenders"/> with the least variance of γ.
    /// </summary>
    Task<IReadOnlyList<ModelMember>> ReadMembersAsync(string model);

    /// <summary>A calibration by the station's own references. A source that keeps results can spare the work.</summary>
    /// <param name="station">It may carry its model's spread, and so differ from the station that was found.</param>
    async Task<CalibrationResult> CalibrateAloneAsync(Station station, RainWindow window, CalibrationSettings settings) =>
        Calibrator.Calibrate(station, await ReadAsync(station, window), settings);
}

/// <summary>A sensor that can lend its shape to others of its model.</summary>
public sealed record ModelMember(string Id, CurveEvidence Evidence, bool FromSpectra);
