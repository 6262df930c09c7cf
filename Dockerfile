# One image for every process. Alone it runs `ptwcweb web`; deploy/compose.yaml adds the rest.
FROM debian:trixie-slim

# pg_dump must be no older than the server, which in deploy/compose.yaml is PostgreSQL 17, as here.
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates gdal-bin postgresql-client python3-venv \
    && rm -rf /var/lib/apt/lists/*

ENV PATH=/opt/ptwcweb/bin:$PATH PIP_NO_CACHE_DIR=1 PTWCWEB_HOME=/var/lib/ptwcweb
COPY requirements.txt /tmp/source/
RUN python3 -m venv /opt/ptwcweb && pip install -r /tmp/source/requirements.txt
COPY . /tmp/source
RUN pip install --no-deps /tmp/source \
    && rm -r /tmp/source \
    && useradd --system --home-dir $PTWCWEB_HOME ptwcweb \
    && install -d -m 700 -o ptwcweb -g ptwcweb $PTWCWEB_HOME

USER ptwcweb
WORKDIR $PTWCWEB_HOME
EXPOSE 8000
ENTRYPOINT ["ptwcweb"]
CMD ["web", "--bind", "0.0.0.0:8000"]
