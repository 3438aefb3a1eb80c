using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

internal static class CalibrationTables
{
    extension(NetworkDb db)
    {
        public DbSet<CalibrationRow> Calibrations => db.Set<CalibrationRow>();

        public DbSet<CurrentCalibration> CurrentCalibrations => db.Set<CurrentCalibration>();

        public DbSet<CalibrationLock> CalibrationLocks => db.Set<CalibrationLock>();
    }
}
