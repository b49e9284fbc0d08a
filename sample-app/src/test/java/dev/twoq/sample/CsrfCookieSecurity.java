package dev.twoq.sample;

import static org.springframework.security.config.Customizer.withDefaults;

import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Profile;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;

/** Keeps CSRF protection on, as for a single-page application. */
@Configuration(proxyBeanMethods = false)
@Profile("csrf-cookie")
class CsrfCookieSecurity {
  @Bean
  SecurityFilterChain security(HttpSecurity http) {
    return http.authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
        .csrf(csrf -> csrf.spa())
        .formLogin(withDefaults())
        .build();
  }
}
